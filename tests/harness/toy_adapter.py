"""An adapter for `load` that starts quickly, and misbehaves as its first argument says."""

import json
import os
import signal
import subprocess
import sys
import time
from itertools import accumulate
from pathlib import Path

ASKED = []


def command(*arguments):
    return [sys.executable, "-S", __file__, *map(str, arguments)]


def answer(request, fault):
    profile = list(accumulate(request["instance"]["load"][node] for node in request["sequence"]))
    had_groups = any(max(each["instance"]["load"]) > 1 for each in ASKED)
    if (fault == "remembers-groups" and had_groups) or (fault == "tires" and len(ASKED) >= 12):
        profile[0] += 1
    if fault == "interrupts":
        profile[0] += len(ASKED)
    ASKED.append(request)
    first = 0 if fault == "counts-from-zero" else 1
    delimiters = [k for k, aboard in enumerate(profile, first) if aboard == 0]
    if fault == "floats":
        profile = [float(aboard) for aboard in profile]
    result = {"profile": profile, "delimiters": delimiters}
    return {
        "wrong-id": {"id": "other", "result": result},
        "wrong-shape": {"result": {"profile": "none"}},
        "nan": {"result": {**result, "profile": [float("nan")]}},
        "both": {"result": result, "error": {"code": "bad-load"}},
        "declines": {"error": {"code": "unsupported"}},
        "internal": {"error": {"code": "internal", "message": "\x1b[2Jcaught \x00"}},
    }.get(fault, {"result": result})


def misbehave(request, fault):
    if fault == "dies" or (fault == "dies-on-groups" and max(request["instance"]["load"]) > 1):
        sys.exit("out of cheese")
    if fault == "interrupts" and len(ASKED) == 2:
        os.kill(os.getppid(), signal.SIGINT)
        time.sleep(600)
    if fault == "hangs":
        time.sleep(600)
    if fault == "garbage":
        os.write(1, b"\xff\x1b[2Jloading...\n")
    while fault == "floods":
        os.write(1, b"x" * 2**20)
    if fault == "chatters":
        os.write(2, b"chatter\n" * 20000)


def main(fault="none", *notes):
    if fault == "exits":
        return
    if notes:  # leave a child that holds our pipes, and say who we are
        child = subprocess.Popen(["sleep", "600"])
        with Path(notes[0]).open("a") as pids:
            print(os.getpid(), child.pid, file=pids)
    for line in sys.stdin:
        request = json.loads(line)
        if request["op"] == "hello":
            operations = [] if fault == "offers-nothing" else ["load"]
            version = 2 if fault == "future" else 1
            reply = {"result": {"protocol": version, "operations": operations}}
        else:
            misbehave(request, fault)
            reply = answer(request, fault)
        print(json.dumps({"id": request["id"], **reply}), flush=True)
        if fault == "never-reads":
            time.sleep(600)


if __name__ == "__main__":
    main(*sys.argv[1:])
