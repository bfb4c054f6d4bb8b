"""An estimator through tailbench.serve that estimates xi first, and has quantiles of its own.

It is the moment estimator of Dekkers, Einmahl and de Haan (1989).
"""

import numpy as np
from numpy.typing import NDArray

import tailbench

Vector = NDArray[np.float64]


def moment(x: Vector, exceedance: Vector, k: int = 200) -> dict[str, object]:
    top = np.sort(x[x > 0])[-k - 1:]
    if len(top) <= k:
        return {"undefined": "fewer than k + 1 positive observations"}
    logs = np.log(top[1:] / top[0])
    hill = np.mean(logs)
    xi = hill + 1 - 0.5 / (1 - hill**2 / np.mean(logs**2))
    scale = top[0] * hill * (1 - (xi - hill))
    sizes = top[0] + scale * ((k / (len(x) * exceedance)) ** xi - 1) / xi
    # Where xi <= 0 there is no beta, but the estimate still counts on the scale xi.
    return {"xi": xi, "threshold": top[0], "used": k, "quantiles": sizes, "extras": {"hill": hill}}


tailbench.serve(moment)
