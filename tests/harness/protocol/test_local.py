import json

import pytest

from refdarp.harness.protocol.local import REFERENCE, replies


@pytest.mark.parametrize(
    ("line", "request_id", "code"),
    [
        (b"\xff", None, "bad-request"),
        (b'{"id": "\xff"}', None, "bad-request"),
        (b"[1]", None, "bad-request"),
        (b'{"id":' + b"[" * 100000, None, "bad-request"),
        (b'{"id": "a"}', "a", "bad-request"),
        (b'{"id": "a", "op": "load"}', "a", "bad-request"),
        (b'{"id": "a", "op": "fly"}', "a", "unsupported"),
    ],
    ids=range(7),
)
def test_the_adapter_refuses_a_bad_line_and_goes_on(line, request_id, code):
    refusal, hello = map(json.loads, replies(REFERENCE, [line, b"\n", b'{"op": "hello"}']))
    assert (refusal["id"], refusal["error"]["code"]) == (request_id, code)
    assert hello["result"]["protocol"] == 1
