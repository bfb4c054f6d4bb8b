"""Estimate the tail index β in P(S > x) ≈ x^−β, and compare estimators of it.

The program tailbench does the work. This package carries data to it and results back.
"""

from ._binary import TailbenchError, TailbenchWarning
from ._estimate import estimate
from ._results import Results, read
from ._serve import serve
from ._study import run

__all__ = ["Results", "TailbenchError", "TailbenchWarning", "estimate", "read", "run", "serve"]
__version__ = "0.2.0"
