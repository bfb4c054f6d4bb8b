"""An example of a tailbench estimator: the harmonic moment of the tail.

Above a threshold u, u/X has the mean beta/(beta + 1). It is bounded, so one
wild observation moves this estimate less than it moves Hill's.
"""

from __future__ import annotations

import json
import math
import sys
from statistics import NormalDist


def estimate(values: list[float], counts: list[int], level: float, k: int = 200) -> dict[str, float | str]:
    tail: list[tuple[float, int]] = []
    used = 0
    for value, count in zip(reversed(values), reversed(counts)):
        if value <= 0:
            break
        if used >= k:
            mean = sum(c * (value / x) for x, c in tail) / used
            beta = mean / (1 - mean)
            se = (beta + 1) * math.sqrt(beta / (beta + 2) / used)
            half = NormalDist().inv_cdf((1 + level) / 2) * se
            return {"estimate": beta, "se": se, "lower": beta - half, "upper": beta + half,
                    "threshold": value, "used": used}
        tail.append((value, count))
        used += count
    return {"undefined": "fewer than k observations lie above the least positive one"}


for line in sys.stdin:
    request = json.loads(line)
    # As keywords, a misspelt parameter is an error and not a silent default.
    reply = estimate(request["values"], request["counts"], request["level"], **request["params"])
    print(json.dumps(reply), flush=True)
