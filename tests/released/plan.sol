Route #1: 3 4 8 9
Route #2: 5 10 1 6
Route #3: 2 7
Cost 133.81
