"""What `solve`, `evaluate` and `split` say of real days, and that they say no more."""

import json
from dataclasses import replace

import pytest

from refdarp import Solution, generate, solve, write_instance
from refdarp.cli.remarks import remarks, standing
from refdarp.experiments.benchmarks import example
from tests.days import CAR, VAN, car_and_van, on_roads, one_van_too_few

METHODS = [["split"], ["insertion"], ["memetic", "--iterations", "200"], ["exact"]]
every_method = pytest.mark.parametrize("method", METHODS, ids=lambda words: words[0])


@pytest.fixture
def on(refdarp, tmp_path):
    """Run a command on a problem; return the exit code, and what it printed as one line."""

    def run(command, problem, *options):
        write_instance(problem, tmp_path / "day.json")
        code, out, error = refdarp(command, tmp_path / "day.json", *options)
        if "--json" in options:
            return code, json.loads(out)
        return code, " ".join((out + error).split())

    return run


def test_a_request_that_the_cut_serves_is_not_called_unplaced(on):
    times = [[0, 80, 10, 10], [10, 0, 10, 10], [10, 10, 0, 10], [10, 10, 10, 0]]
    day = on_roads(times, vehicles=1, pickup_windows=[(0, 35), (5, 50)])
    code, text = on("solve", day)
    assert code == 0 and text.endswith("Feasible. Vehicles: 1 of 1. Cost 50.00.")
    assert on("solve", day, "--json")[1]["unplaced"] == []


def test_a_request_that_fails_only_alone_gets_the_hint(on):
    times = [[0, 4, 4, 4], [4, 0, 25, 10], [4, 25, 0, 10], [4, 10, 10, 0]]
    day = on_roads(times, max_ride=20, pickup_windows=[(70, 90), (90, 100)])
    code, text = on("solve", day)
    assert code == 1 and "fits in no trip" not in text and "request 1 (Al) alone" in text
    assert "--method memetic" in text and "the least of any cut of that list" in text
    assert on("evaluate", day, "--trip", "1 2 3 4")[0] == 0


def test_where_no_plan_can_exist_there_is_no_hint_to_search(on):
    code, text = on("solve", replace(example(), max_ride=(90, 5, 90, 90, 90)))
    assert code == 1 and "So no feasible plan" in text
    assert "memetic" not in text and "--allow-unserved" in text


def test_fractions_of_a_day_get_their_digits(on):
    times = [
        [minutes / 1440 * (i != j) for j in range(4)] for i, minutes in enumerate([9, 20, 9, 9])
    ]
    windows = {"pickup_windows": [(0.5, 0.6), None], "delivery_windows": [(0, 0.51), None]}
    day = on_roads(times, depot_window=(0, 1), **windows)
    for command in ["solve"], ["split"], ["evaluate", "--trip", "1 3"]:
        code, text = on(command[0], day, *command[1:])
        assert code == 1 and " 0.003889 " in text


def test_an_infeasible_plan_names_who_is_late_and_the_flag(on):
    code, text = on("solve", one_van_too_few())
    assert code == 1 and "--allow-unserved" in text
    assert "The pickup of request 2 (Bo) is 185 minutes late: its window closes at 08:35." in text


def test_every_violation_in_the_table_is_put_in_words(on):
    tight = replace(example(), capacity=1, max_duration=200, max_ride=(30,) * 5)
    _, text = on(
        "evaluate", replace(tight, return_window=(0, 500)), "--trip", "3 4 8 9 5 10 1 6 2 7"
    )
    for words in (
        "request 2 at node 7 is 21.82 late",
        "The ride of request 4 is 2.48 too long: the limit is 30.",
        "The trip is 159.63 too long: the limit is 200.",
        "The trip ends",
        "2 passengers are aboard",
    ):
        assert words in text


@every_method
def test_an_overbooked_day(on, refdarp, tmp_path, method):
    options = "--allow-unserved", "--method", *method
    code, text = on("solve", one_van_too_few(), *options, "-o", tmp_path / "plan.csv")
    assert code == 0 and "serving 2 of 3" in text and "Left out: request 2 (Bo)." in text
    assert "08:30 1 pick up request 1 (Al)" in text or "08:35 1 pick up request 1 (Al)" in text
    assert "fits in no trip" not in text
    assert ("Another plan may serve more" in text) == (method != ["exact"])
    assert (
        refdarp("check", tmp_path / "day.json", tmp_path / "plan.csv", "--allow-unserved")[0] == 0
    )
    _, result = on("solve", one_van_too_few(), *options, "--json")
    assert (result["feasible"], result["unserved"], result["cost"]) == (True, [2], 70)
    assert result["trips"][0]["times"]["B"][3] == "11:00"


@every_method
def test_a_mixed_fleet(on, refdarp, tmp_path, method):
    plan = tmp_path / "plan.json"
    code, text = on("solve", car_and_van(), "--method", *method, "-o", plan)
    assert code == 0 and "trip 2 (vehicle 2, van): 2 5" in text
    trips = json.loads(plan.read_text())["trips"]
    assert [(trip["vehicle"], trip["vehicle_type"]) for trip in trips] == [(1, "car"), (2, "van")]
    assert refdarp("check", tmp_path / "day.json", plan)[0] == 0


def test_a_load_that_no_vehicle_takes_names_the_resource(on):
    code, text = on("solve", car_and_van(loads=[1, {"wheelchair": 2}, 1]))
    assert code == 1 and "Request 2 (Bo) fits in no trip." in text
    assert "No vehicle has room for its load of 2 in wheelchair." in text
    _, text = on("solve", car_and_van(pickup_windows=[None, (10, 20), None]))
    assert "fits in no trip. On vehicle 2 (van), the pickup of request 2 (Bo) is" in text
    assert "No other kind of vehicle has room for its load of 1 in wheelchair." in text


def test_a_spare_car_does_not_stand_in_for_a_van(on):
    types = [{**CAR, "count": 5, "shift": (0, 400)}, {**VAN, "shift": (0, 400)}]
    day = car_and_van(vehicle_types=types, loads=[1, {"wheelchair": 1}, {"wheelchair": 1}])
    code, text = on("solve", day, "--method", "insertion")
    assert code == 1 and "(vehicle 7, beyond the fleet)" in text and "no vehicle left" in text


def test_evaluate_and_split_on_a_mixed_fleet(on):
    assert on("evaluate", car_and_van(), "--trip", "2 5") == (
        2,
        "error: the fleet is mixed, so say who drives: --vehicle 1 to 2",
    )
    code, text = on("evaluate", car_and_van(), "--trip", "2 5", "--vehicle", "1")
    assert code == 1 and "Infeasible for vehicle 1 (car)" in text and "wheelchair" in text
    assert on("evaluate", car_and_van(), "--trip", "2 5", "--vehicle", "2")[0] == 0
    assert on("evaluate", car_and_van(), "--trip", "2 5", "--vehicle", "3")[0] == 2
    options = "--sequence", "2 5 1 4 3 6", "--feasible-only", "--json"
    (only,) = on("split", car_and_van(), *options)[1]["splits"]
    assert (only["cuts"], only["assignment"]) == ([2], [2, 1])


def test_times_come_back_as_they_were_written(on):
    day = one_van_too_few()
    assert "1 08:30 08:35 08:30 0.00 08:30 08:30" in on("evaluate", day, "--trip", "1 4")[1]
    start = 1_800_000_000
    windows = [(start + 600 * k, start + 600 * k + 60) for k in (1, 2, 3)]
    day = one_van_too_few(depot_window=(start, start + 9000), pickup_windows=windows)
    assert "1800000600 1 pick up request 1" in on("solve", day)[1].replace("660", "600")


def test_a_trip_with_no_road_gets_no_figures(on):
    day = on_roads([[0, 5, 5, 5], [5, 0, None, 5], [5, 5, 0, 5], [5, 5, 5, 0]])
    code, text = on("evaluate", day, "--trip", "1 3")
    assert code == 1 and "no road from the pickup of request 1" in text and "Cost" not in text
    _, result = on("evaluate", day, "--trip", "1 3", "--json")
    assert (result["feasible"], result["cost"], len(result["no_road"])) == (False, None, 1)


def test_exact_gives_its_proof(on, tmp_path):
    code, result = on("solve", example(), "--method", "exact", "--json")
    assert (
        code == 0 and result["optimal"] and result["lower_bound"] == pytest.approx(result["cost"])
    )
    assert "Proven optimal: no plan costs less." in on("solve", example(), "--method", "exact")[1]
    code, text = on("solve", one_van_too_few(), "--method", "exact", "-o", tmp_path / "plan.sol")
    assert code == 1 and "No plan exists" in text and "Cost" not in text
    assert "was not written" in text and not (tmp_path / "plan.sol").exists()
    _, result = on("solve", one_van_too_few(), "--method", "exact", "--json")
    assert (result["proven_infeasible"], result["feasible"], result["cost"]) == (True, False, None)


def test_out_of_time_is_told_apart_from_a_proof():
    none = Solution(trips=(), fleet=3, method="exact", unserved=(1, 2, 3, 4, 5), lower_bound=99.999)
    text = " ".join(remarks(example(), none))
    assert "No plan was found in time" in text and "Lower bound 99.99:" in text
    assert standing(example(), None, 99.999) == "No plan yet, bound 99.99"
    found = solve(example())
    some = replace(found, method="exact", optimal=False, lower_bound=found.cost - 1e-4)
    text = " ".join(remarks(example(), some))
    assert "Not proven optimal" in text and "The gap is 0.01%" in text


def test_a_large_instance_gets_the_hint_before_the_work(on, monkeypatch):
    def stop(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("refdarp.solvers.solving.solve", stop)
    assert "--backend fast gives the same answer" in on("solve", generate(300))[1]
    assert on("solve", generate(300), "--backend", "fast") == (130, "")


def test_a_slow_run_gets_the_hint_too(on, monkeypatch):
    monkeypatch.setattr("refdarp.cli.hints.PATIENCE", 0.001)
    assert on("solve", generate(40))[1].count("--backend fast") == 1


def test_no_hint_at_a_backend_that_would_refuse(monkeypatch, capsys):
    from refdarp import build_instance
    from refdarp.cli.hints import hinting_at_fast

    roads = {
        "depot": 0,
        "pickups": [1],
        "deliveries": [2],
        "time_matrix": [[0, 1, 2], [1, 0, 3], [2, 3, 0]],
    }
    instance = build_instance(vehicles=1, capacity=1, depot_window=(0, 99), **roads)
    monkeypatch.setattr("refdarp.cli.hints.MANY_REQUESTS", 1)
    for most, hinted in (3, True), (2, False):
        monkeypatch.setattr("refdarp.cli.hints.MAX_PLACES", most)
        with hinting_at_fast(instance, on_reference=True):
            assert ("--backend fast" in capsys.readouterr().err) is hinted
