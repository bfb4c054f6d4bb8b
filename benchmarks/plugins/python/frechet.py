"""An example of a tailbench source: P(S <= j) = exp(-j^-beta) for whole j >= 1."""

from __future__ import annotations

import json
import math
import random
import sys
from collections import Counter


def draw(n: int, seed: int, beta: float) -> dict[str, list[int]]:
    rng = random.Random(seed)
    table = Counter(math.ceil(rng.expovariate(1) ** (-1 / beta)) for _ in range(n))
    return {"values": list(table), "counts": list(table.values())}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(draw(request["n"], request["seed"], **request["params"])), flush=True)
