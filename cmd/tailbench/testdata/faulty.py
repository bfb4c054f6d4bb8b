"""Answers with the sum of the sample, and commits its fault where `every` divides that sum."""

import json
import os
import signal
import sys
import time


def strike(fault: str) -> None:
    print("about to", fault, file=sys.stderr)
    child = os.posix_spawnp("sleep", ["sleep", "300"], os.environ) if "spawn" in fault else None
    if "stubborn" in fault:
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            signal.signal(number, signal.SIG_IGN)
    if child:
        with open("pids", "a") as pids:
            pids.write(f"{os.getpid()}\n{child}\n")
    if "raise" in fault:
        raise ValueError("no luck")
    if "exit" in fault:
        sys.exit(7)
    if "hang" in fault:
        time.sleep(300)
    if "freeze" in fault:
        os.kill(os.getpid(), signal.SIGSTOP)
    while "flood" in fault:
        print("noise " * 1000, file=sys.stderr if "log" in fault else sys.stdout)
        time.sleep(0.001)
    if "stray" in fault:
        print("fitting sample")
    if "twice" in fault:
        print('{"estimate": 0.5}')
        time.sleep(0.2)


for line in sys.stdin:
    request = json.loads(line)
    fault, every = request["params"].get("fault"), request["params"].get("every", 4)
    total = sum(v * c for v, c in zip(request["values"], request["counts"]))
    reply: object = {"estimate": total}
    if fault and total % every == 0:
        strike(fault)
        reply = {"nan": {"estimate": float("nan")}, "error": {"error": "gave up"}}.get(fault, reply)
    print(json.dumps(reply))
