"""The figures that the paper prints, misprints included, and what is known about them.

Nothing here is computed. These are the expectations that `reproduce` compares with.
"""

from typing import NamedTuple

TABLE_1_COLUMNS = ("K'", "TD", "TWT", "avg W", "TRT", "avg R")
TABLE_2_COLUMNS = ("K'", "TD", "TWT", "TRT", "VTW", "VRT", "VC", "VTD")

TABLE_1_CORDEAU_LAPORTE = {
    "pr01": (3, 881.16, 211.15, 4.40, 1094.99, 45.62),
    "pr02": (5, 1985.94, 723.87, 7.54, 1976.73, 41.18),
    "pr03": (7, 2579.35, 607.27, 4.22, 3586.68, 49.82),
    "pr04": (9, 3583.22, 1090.44, 5.68, 5021.32, 52.31),
    "pr05": (11, 3869.95, 832.98, 3.47, 6156.48, 51.30),
    "pr06": (13, 5056.83, 1375.42, 4.78, 7273.49, 50.51),
    "pr07": (4, 1452.05, 440.34, 6.12, 1508.93, 41.91),
    "pr08": (6, 2345.22, 410.33, 2.85, 3691.53, 51.27),
    "pr09": (8, 3155.49, 323.05, 1.50, 5621.77, 52.05),
    "pr10": (10, 4480.10, 721.33, 2.50, 7163.71, 49.75),
    "pr11": (3, 965.06, 320.60, 6.68, 1041.50, 43.40),
    "pr12": (5, 1564.74, 308.68, 3.22, 2393.78, 49.86),
    "pr13": (7, 2263.68, 330.38, 2.29, 3788.78, 52.62),
    "pr14": (9, 2882.17, 426.27, 2.22, 4632.80, 48.26),
    "pr15": (11, 3595.63, 605.89, 2.52, 6104.72, 50.87),
    "pr16": (13, 4072.47, 448.88, 1.56, 7347.39, 51.02),
    "pr17": (4, 1097.25, 129.03, 1.79, 1761.99, 48.94),
    "pr18": (6, 2446.51, 523.44, 3.64, 3659.04, 50.82),
    "pr19": (8, 3249.29, 487.33, 2.26, 5581.02, 51.68),
    "pr20": (10, 4040.99, 362.37, 1.26, 7072.29, 49.11),
}

TABLE_1_HEURISTIC = {
    "pr01": (2, 812.28, 44.14, 0.92, 957.41, 39.89),
    "pr02": (5, 1781.51, 301.15, 3.14, 2109.42, 43.95),
    "pr03": (7, 2418.13, 28.33, 0.20, 2448.29, 34.00),
    "pr04": (8, 3032.76, 4.58, 0.02, 4028.02, 41.96),
    "pr05": (9, 3787.05, 127.52, 0.53, 5097.55, 42.48),
    "pr06": (13, 4666.50, 22.01, 0.76, 5981.90, 41.54),
    "pr07": (4, 1224.54, 30.20, 0.42, 1204.08, 33.45),
    "pr08": (6, 2371.98, 13.21, 0.09, 3159.43, 43.88),
    "pr09": (10, 3518.83, 44.38, 0.21, 4148.45, 38.41),
    "pr10": (12, 4638.06, 47.49, 0.16, 5803.22, 40.30),
    "pr11": (2, 784.66, 30.70, 0.64, 926.11, 38.59),
    "pr12": (4, 1441.43, 0.00, 0.00, 1737.65, 36.20),
    "pr13": (6, 2370.38, 20.06, 0.14, 3147.36, 43.71),
    "pr14": (8, 3027.58, 0.00, 0.00, 3945.28, 41.10),
    "pr15": (9, 3597.23, 0.00, 0.00, 5060.44, 42.17),
    "pr16": (11, 4454.48, 0.00, 0.00, 5974.04, 41.49),
    "pr17": (4, 1128.36, 2.47, 0.03, 1579.87, 43.89),
    "pr18": (7, 2363.32, 38.06, 0.26, 2762.09, 38.36),
    "pr19": (10, 3428.98, 0.00, 0.00, 4299.99, 39.81),
    "pr20": (12, 4600.50, 1.58, 0.01, 6088.83, 42.28),
}

TABLE_2 = {
    "pr03": (
        (7, 2418.13, 28.33, 2448.29, 0.0, 0.0, 0.0, 0.0),
        (7, 2426.25, 36.29, 2444.56, 9.82, 0.0, 0.0, 0.0),
        (7, 2407.52, 17.26, 2448.3, 9.82, 0.0, 0.0, 0.0),
        (6, 2427.53, 38.15, 2448.29, 9.82, 0.0, 0.0, 0.0),
        (2, 4367.46, 1978.39, 2448.29, 77651.48, 0.0, 0.0, 3625.87),
        (1, 4354.37, 1978.39, 2448.29, 77651.48, 0.0, 0.0, 3652.87),
    ),
    "pr05": (
        (9, 3787.05, 127.52, 5097.55, 0.0, 0.0, 0.0, 0.0),
        (10, 3780.07, 120.27, 5092.21, 0.0, 0.0, 0.0, 0.0),
        (10, 3783.57, 121.21, 5091.24, 0.0, 0.0, 0.0, 0.0),
        (10, 3678.02, 16.33, 5097.24, 0.0, 0.0, 0.0, 0.0),
        (11, 3776.60, 113.96, 5085.89, 0.0, 0.0, 0.0, 0.0),
        (11, 3671.05, 9.08, 5092.21, 0.0, 0.0, 0.0, 0.0),
        (11, 3674.55, 10.01, 5091.24, 0.0, 0.0, 0.0, 0.0),
        (2, 6431.26, 2779.57, 5085.89, 127797.4, 0.0, 0.0, 5471.26),
        (1, 6928.51, 3278.19, 5085.89, 260523.5, 0.0, 0.0, 6448.51),
    ),
}

# Section 4.3: the feasible decompositions, and all of them.
SPLIT_COUNTS = {"pr03": (1, 51), "pr05": (7, 132)}

# Section 4.2: the instances that fit the fleet, and those said to outperform the 2003 solutions.
SUMMARY_COUNTS = (15, 15)

# The paper does not say how it orders equal l_i. These orders of tied requests give its rows.
# They were found by search.
TIE_ORDERS = {
    "pr02": ((9, 25),),
    "pr03": ((32, 22),),
    "pr04": ((82, 70),),
    "pr05": ((88, 86),),
    "pr07": ((3, 33),),
    "pr15": ((6, 98), (54, 47)),
}

# Table 2's fifth row is no label, being dominated. This is the cut that it describes.
DOMINATED_ROWS = {"pr03 #5": (16,)}


class Discrepancy(NamedTuple):
    """A known difference. It excuses these computed values and no others."""

    computed: dict[str, float]
    note: str


DISCREPANCIES = {
    ("heuristic", "pr06"): Discrepancy({"avg W": 0.076}, "the decimal point slipped"),
    ("cordeau-laporte", "pr12"): Discrepancy({"TRT": 2393.18}, "pr12.res also says 2393.18"),
    ("cordeau-laporte", "pr15"): Discrepancy({"K'": 10}, "empty routes were counted"),
    ("cordeau-laporte", "pr16"): Discrepancy({"K'": 10}, "empty routes were counted"),
    ("cordeau-laporte", "pr18"): Discrepancy(
        {"TD": 2426.13, "TRT": 3591.93, "avg R": 49.89}, "not pr18.res's figures; cause unknown"
    ),
    ("splits", "pr03 #5"): Discrepancy({"TRT": 2444.56}, "a dominated cut, after position 16"),
    ("splits", "pr03 #6"): Discrepancy({"VTD": 3874.37}, "VTD must be TD - 480"),
    ("splits", "pr05 #4"): Discrepancy({"TRT": 5097.55}, "the other figures of the row agree"),
    ("split-counts", "pr03"): Discrepancy({"all": 18}, "rounding twins may be the cause"),
    ("split-counts", "pr05"): Discrepancy({"all": 57}, "rounding twins may be the cause"),
    ("summary", "instances"): Discrepancy({"outperform": 8}, "lower on all of TD, TWT and TRT"),
}
