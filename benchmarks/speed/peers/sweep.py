"""The study of sweep.toml with numpy's cumulative sums: RMSE against k."""

import numpy as np

BETA, N, REPLICATES = 2.0, 5000, 2000


def main() -> None:
    uniform = 1 - np.random.default_rng(1).random((REPLICATES, N))
    logs = np.log(np.sort(uniform ** (-1 / BETA), axis=1)[:, ::-1])
    k = np.arange(5, 1001, 5)
    mean = np.cumsum(logs, axis=1)[:, k - 1] / k
    mean_square = np.cumsum(logs**2, axis=1)[:, k - 1] / k
    m1 = mean - logs[:, k]
    m2 = mean_square - mean**2 + m1**2
    for name, xi in ("hill", m1), ("moment", m1 + 1 - 0.5 / (1 - m1**2 / m2)):
        beta = np.where(xi > 0, 1 / xi, np.nan)
        rmse = np.sqrt(np.nanmean((beta - BETA) ** 2, axis=0))
        print(name, "least RMSE", rmse.min(), "at k =", k[rmse.argmin()])


if __name__ == "__main__":
    main()
