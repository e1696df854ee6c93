"""The tests raise the audit events themselves, so no socket is opened even if the guard fails."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "event",
    [("socket.connect", None, ("other.invalid", 443)), ("socket.getaddrinfo", "other.invalid")],
)
def test_other_hosts_are_refused_here_and_in_child_processes(event):
    with pytest.raises(BaseException, match="only the loopback"):
        sys.audit(*event)
    command = [sys.executable, "-c", f"import sys; sys.audit(*{event})"]
    assert "only the loopback" in subprocess.run(command, capture_output=True, text=True).stderr
