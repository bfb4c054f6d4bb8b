import json
import math
import os
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
import pytest
from numpy.typing import NDArray

from tailbench._serve import Request, answer

Vector = NDArray[np.float64]


def request(**changes: object) -> Request:
    return cast(Request, {"values": [1, 2, 9], "counts": [30, 20, 1], "params": {}, "level": 0.9, "seed": 5, **changes})


def test_the_vector_holds_the_table_in_random_order() -> None:
    seen: list[list[float]] = []
    for asked in (request(), request(), request(seed=6), request(values=[1, 2], counts=[2, 1], series=[1, 2, 1])):
        answer(lambda x: seen.append(x.tolist()), asked, 51)
    assert sorted(seen[0]) == [1] * 30 + [2] * 20 + [9] != seen[0] == seen[1] != seen[2]
    assert seen[3] == [1, 2, 1]
    assert "more than 50 observations" in str(answer(len, request(), 50)["undefined"])


def test_a_function_gets_what_it_names() -> None:
    def table(values: Vector, counts: Vector, level: float, exceedance: Vector, k: int, above: float = 20) -> object:
        return {"extras": {"sum": values @ counts, "level": level, "questions": len(exceedance), "k": [7, 8][k], "above": above}}

    extras = {"sum": 79, "level": 0.9, "questions": 0, "k": 8, "above": 20}
    assert answer(table, request(params={"k": 1}), 1) == {"extras": extras}
    empty_chain = request(values=[], counts=[], horizon=8)
    assert answer(lambda x, horizon: horizon, empty_chain, 9) == {"estimate": 8}
    assert answer(len, empty_chain, 9) == {"undefined": "no value is above 0"}


def test_an_incomplete_sample_is_never_taken_for_exact() -> None:
    binned = request(incomplete={"upper": [2, 9, None], "censored": [0, 3, 0]})
    assert "for exact" in str(answer(lambda x, counts: 1, binned, 99)["error"])
    reply = answer(lambda x, counts, incomplete: incomplete["censored"].sum() + np.isinf(incomplete["upper"]).sum(), binned, 99)
    assert reply == {"estimate": 4}


def test_all_generators_are_seeded() -> None:
    def draw(n: int, rng: np.random.Generator) -> list[float]:
        return [random.random(), np.random.random(), rng.random()]

    first, again, other = (answer(draw, {"n": 3, "params": {}, "seed": seed}, 1)["values"] for seed in (1, 1, 2))
    assert first == again and not set(cast(list[float], first)) & set(cast(list[float], other))


@dataclass
class Fit:
    estimate: float
    se: float


class Pair(NamedTuple):
    estimate: float
    used: int


NONE = {"undefined": "the function returned no finite number"}


@pytest.mark.parametrize("result, reply", [
    (np.float32(1.5), {"estimate": 1.5}),
    (np.longdouble(1.5), {"estimate": 1.5}),
    (Fit(1.5, math.nan), {"estimate": 1.5, "se": None}),
    (Pair(1.5, 7), {"estimate": 1.5, "used": 7}),
    ({"xi": -0.5, "quantiles": np.array([4, math.nan])}, {"xi": -0.5, "quantiles": [4, None]}),
    ({"estimate": math.inf, "se": math.inf, "xi": 0.0}, {"xi": 0.0}),
    ({"estimate": math.nan, "verdict": "cut off"}, {"verdict": "cut off", **NONE}),
    ({"xi": {"estimate": math.nan}}, NONE),
    (None, NONE), (math.nan, NONE), (-math.inf, NONE), (Fit(math.inf, math.inf), NONE),
])
def test_results(result: object, reply: object) -> None:
    assert answer(lambda x: result, request(), 99) == reply


SCRIPT = """import os, sys, numpy, tailbench

def helper(x):
    return numpy.linalg.inv(numpy.zeros((2, 2)))

def f(x, fail=False):
    print("one"); os.write(1, b"two"); os.system("echo three; cat")
    return helper(x) if fail else x.mean()

tailbench.serve(f)
"""


def test_printing_and_errors_keep_out_of_the_protocol() -> None:
    Path("mine.py").write_text(SCRIPT)
    lines = "".join(f" {json.dumps(request(params={'fail': fail}))}\n" for fail in (True, False))
    served = subprocess.run([sys.executable, "mine.py"], input=lines + " ", capture_output=True, text=True, check=True)
    assert [json.loads(line) for line in served.stdout.splitlines()] == [
        {"error": "LinAlgError: Singular matrix (mine.py, line 4, in helper)"}, {"estimate": pytest.approx(79 / 51)},
    ]
    assert all(word in served.stderr for word in ("one", "two", "three", "Traceback"))


def test_a_debugger_stops_in_a_dumped_request() -> None:
    Path("mine.py").write_text("import tailbench\n\ndef f(x):\n    breakpoint()\n    return 2\n\ntailbench.serve(f)\n")
    Path("request.json").write_text(json.dumps(request()))
    environment = {**os.environ, "TAILBENCH_REQUEST": "request.json"}
    session = subprocess.run([sys.executable, "mine.py"], input="p x.sum()\nc\n", env=environment, capture_output=True, text=True)
    assert "79.0" in session.stdout and '{"estimate": 2}' in session.stdout
    # In a study it would answer for the wrong sample.
    environment["TAILBENCH_PLUGIN"] = "1"
    assert subprocess.check_output([sys.executable, "mine.py"], input="", env=environment, text=True) == ""
