"""Time `check` on 5,000 requests: in many routes and in one, with and without stated times."""

from dataclasses import replace
from time import process_time

from refdarp import Instance, Plan, check, evaluate, generate
from refdarp.model.plan import Claim, Route
from refdarp.paper.problem import Trip

REQUESTS = 5000
ENDLESS = 1e8


def printed(value: float) -> Claim:
    return Claim(round(value, 2), 0.005)


def with_times(instance: Instance, trips: list[Trip]) -> Plan:
    """Return the plan with all that a `.res` file would state."""
    results = [evaluate(instance, trip) for trip in trips]
    routes = []
    for result in results:
        t = result.timetable
        W, B, R = (tuple(map(printed, column)) for column in (t.W, t.B, t.R))
        routes.append(Route(result.nodes, W=W, B=B, R=R, duration=printed(result.criteria.TD)))
    TRT, TD, TWT = (printed(sum(each.criteria[k] for each in results)) for k in range(3))
    return Plan(tuple(routes), TD=TD, TWT=TWT, TRT=TRT)


def main() -> None:
    instance = generate(REQUESTS, vehicles=REQUESTS)
    instance = replace(
        instance,
        latest=(ENDLESS,) * len(instance.latest),
        return_window=(0.0, ENDLESS),
        max_duration=ENDLESS,
    )
    stops = tuple(node for i in instance.requests for node in (i, i + REQUESTS))
    for length in 20, len(stops):
        trips = [stops[k : k + length] for k in range(0, len(stops), length)]
        for name, plan in ("routes", Plan.of(trips)), ("with times", with_times(instance, trips)):
            start = process_time()
            result = check(instance, plan)
            seconds = process_time() - start
            print(f"{len(trips)} x {length} stops, {name}: {seconds:.2f} s, {result.feasible=}")


if __name__ == "__main__":
    main()
