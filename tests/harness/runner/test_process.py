import subprocess
import sys
import time

import pytest

from refdarp.harness.generators.small_instances import road
from refdarp.harness.protocol.cases import golden_cases, select
from refdarp.harness.protocol.messages import Load
from refdarp.harness.protocol.subject import NoAnswerError
from refdarp.harness.runner.process import LOG_BYTES, AdapterProcess
from refdarp.harness.runner.verify import verify
from tests.harness.toy_adapter import command

CASES = select(golden_cases(), ["load/named/*"])


def run(*arguments, restarts=1):
    with AdapterProcess(command(*arguments), 20, restarts) as process:
        return verify(process, CASES), process


def assert_all_end(pid_file):
    listing = ["ps", "-o", "stat=", "-p", ",".join(pid_file.read_text().split())]
    for _ in range(100):
        states = subprocess.run(listing, capture_output=True, text=True).stdout.split()
        if all(state.startswith("Z") for state in states):
            return
        time.sleep(0.1)
    pytest.fail(f"processes are left: {states}")


@pytest.mark.parametrize(
    ("fault", "counts"),
    [
        ("none", {"pass": 5}),
        ("floats", {"pass": 5}),
        ("counts-from-zero", {"mismatch": 5}),
        ("dies", {"crash": 2, "not-run": 3}),
        ("dies-on-groups", {"crash": 1, "pass": 4}),
        ("internal", {"crash": 5}),
        ("garbage", {"malformed": 2, "not-run": 3}),
        ("floods", {"malformed": 2, "not-run": 3}),
        ("wrong-id", {"malformed": 2, "not-run": 3}),
        ("nan", {"malformed": 2, "not-run": 3}),
        ("wrong-shape", {"malformed": 5}),
        ("both", {"malformed": 5}),
        ("declines", {"unsupported": 5}),
        ("offers-nothing", {"unsupported": 5}),
        ("exits", {"not-run": 5}),
        ("future", {"not-run": 5}),
    ],
)
def test_each_way_of_failing_has_its_status(fault, counts):
    report, _ = run(fault)
    assert report.counts == counts
    assert report.passed == (counts == {"pass": 5})


def test_a_crash_shows_the_exit_code_and_the_log():
    report, _ = run("dies")
    assert (
        report.failures[1][1].detail
        == "the adapter exited with code 1, with no reply\nlog: out of cheese"
    )


def test_a_long_log_blocks_nothing_and_is_capped():
    report, process = run("chatters")
    assert report.passed
    assert len(process.log) == LOG_BYTES


@pytest.mark.parametrize("fault", ["hangs", "never-reads"])
def test_a_hang_times_out_even_if_the_request_overfills_the_pipe(fault, tmp_path):
    request = Load(road(*range(20000)), (1, 10001))
    with AdapterProcess(command(fault, tmp_path / "pids"), 20, 0) as process:
        process.hello()
        with pytest.raises(NoAnswerError) as raised:
            process.ask("x", request, patience=0.02)
    assert raised.value.status == "timeout"
    assert_all_end(tmp_path / "pids")


@pytest.mark.parametrize(("fault", "status"), [("none", "pass"), ("dies", "crash")])
def test_no_child_is_left(fault, status, tmp_path):
    report, _ = run(fault, tmp_path / "pids")
    assert report.verdicts[0][1].status == status
    assert_all_end(tmp_path / "pids")


def test_no_child_is_left_when_verify_is_terminated(tmp_path):
    pids = tmp_path / "pids"
    line = [sys.executable, "-m", "refdarp.cli", "verify", "--", *command("hangs", pids)]
    with subprocess.Popen(line) as harness:
        while harness.poll() is None and not (pids.exists() and pids.read_text()):
            time.sleep(0.05)
        harness.terminate()
    assert harness.returncode == 143
    assert_all_end(pids)
