"""Limits the tests to the loopback address, and makes Python collect garbage less often.

`tests/conftest.py` imports this module, and puts its folder on PYTHONPATH so that Python also
imports it in each child process.
"""

import atexit
import gc
import sys


class NetworkUseError(BaseException):
    """Not an `Exception`, so that no retry loop can catch it and hide the attempt."""


def _refuse_other_hosts(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.sendmsg"):
        address = arguments[1]
        host = address[0] if isinstance(address, tuple) else None  # otherwise a Unix socket
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if host not in (None, "localhost", "127.0.0.1", "::1"):
        raise NetworkUseError(f"the tests may use only the loopback address, not {host}")


sys.addaudithook(_refuse_other_hosts)

# With the defaults, collecting garbage takes two fifths of a short command's time.
gc.set_threshold(100_000)
atexit.register(gc.freeze)
