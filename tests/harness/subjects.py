"""Route tests as subjects in this process, with a record of what they were asked."""

import json

from refdarp.harness.protocol import messages as wire
from refdarp.harness.protocol.subject import read_answer, read_hello
from tests.harness.route_testers import reply


class RouteTest:
    def __init__(self, name, restrictions=(), change=lambda result: result):
        self.name, self.restrictions, self.change, self.asked = name, restrictions, change, []

    def hello(self):
        return read_hello({"result": reply(self.name, {"op": "hello"}, self.restrictions)})

    def ask(self, request_id, request, patience=1):
        self.asked.append(sent := json.loads(wire.request_line(request_id, request)))
        return read_answer(request, {"result": self.change(reply(self.name, sent))})


class NoPort(RouteTest):
    """Offers `evaluate` alone, with the right verdict and cost, and no timetable of the paper's."""

    def hello(self):
        return wire.HelloResult(protocol=1, operations=("evaluate",))

    def ask(self, request_id, request, patience=1):
        assert request.op == "evaluate"
        said = super().ask(request_id, wire.Feasible(request.instance, request.trip))
        nodes = (0, *request.trip, 0)
        times = (said.B or (0.0,) * len(nodes),) * 5
        table = wire.WireTimetable(nodes, *times, (0,) * len(nodes))
        return wire.EvaluateResult(
            table, wire.WireCriteria(*[0] * 7), said.cost or 0, said.feasible
        )
