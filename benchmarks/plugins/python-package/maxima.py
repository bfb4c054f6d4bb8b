"""A source through tailbench.serve: a series in time order, whose extremes come in pairs."""

import numpy as np
from numpy.typing import NDArray

import tailbench


def moving_maxima(n: int, rng: np.random.Generator, beta: float) -> NDArray[np.float64]:
    shocks = 1 + rng.pareto(beta, n + 1)
    return np.asarray(np.maximum(shocks[1:], shocks[:-1]))


tailbench.serve(moving_maxima)
