Route #1: 2 4
Route #2: 1 3
Cost 88.00
