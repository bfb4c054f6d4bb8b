import math
import sys
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
import pytest

import tailbench

X = 1 + np.random.default_rng(1).pareto(1.5, 600)
HILL = "hill:k=50"


def hill(x: list[float]) -> float:
    """Hill's estimator at k = 50, from its definition."""
    top = sorted(x)[-51:]
    return 50 / sum(math.log(value / top[0]) for value in top[1:])


@pytest.mark.parametrize("x", [X, X.tolist(), pd.Series(X, index=range(7, 607)), X * 1e-30, X * 1e200])
def test_every_digit_arrives(x: list[float]) -> None:
    row = tailbench.estimate(x, HILL).iloc[0]
    assert row.estimate == pytest.approx(hill(list(x)), rel=1e-12)
    assert row.threshold == sorted(x)[-51]
    assert (row.k, row.n, row.status) == (50, 600, "ok")


def test_verdict_warnings_and_quantiles() -> None:
    found = tailbench.estimate(X, exceedance=[1e-3, 1e-9], above=50, level=0.9)
    assert found.verdict[0] in ("power tail", "cannot tell")
    assert "beyond the data" in found.warnings[0]
    assert found["size_0.001_lower"][0] < 1000 ** (1 / 1.5) < found["size_0.001_upper"][0] < found["size_1e-09"][0]
    assert found["probability_50_lower"][0] < 50**-1.5 < found["probability_50_upper"][0]


@pytest.mark.parametrize("labels", [['a,"b"', "Zürich\n東京", "", "NA", "=1"], [10, 9, 1.5], [("a", 1), ("a", 2)], [2, "2"]])
def test_groups_keep_their_labels(labels: list[str]) -> None:
    by = [labels[i % len(labels)] for i in range(len(X))]
    found = tailbench.estimate(X, HILL, by)
    assert len(found) == len(labels)
    for label, beta in zip(found.group, found.estimate):
        assert beta == pytest.approx(hill([x for x, group in zip(X, by) if group == label]), rel=1e-12)


def test_missing_values_are_left_out_and_missing_labels_are_a_group() -> None:
    with pytest.warns(tailbench.TailbenchWarning, match="3 of the 603 values are missing"):
        assert tailbench.estimate([None, math.nan, pd.NA, *X], HILL).n[0] == 600
    found = tailbench.estimate(X, HILL, by=pd.Series(["b", None, "a", math.nan] * 150))
    assert list(zip(found.group, found.n)) == [("a", 150), ("b", 150), (None, 300)]


def test_other_shapes_of_data() -> None:
    whole = [int(x) for x in X * 3]
    table, want = Counter(whole), tailbench.estimate(sorted(whole), HILL).estimate[0]
    start = datetime(2020, 1, 1)
    Path("-my data.csv").write_text("size\n" + "\n".join(map(str, sorted(whole))))
    for found in (
        tailbench.estimate(list(table), HILL, counts=list(table.values())),
        tailbench.estimate([f'word "{i}",' for i, count in enumerate(whole) for _ in range(count)], HILL, as_="items"),
        tailbench.estimate([start + timedelta(seconds=int(t)) for t in np.cumsum([0, *whole])], HILL, as_="times"),
        tailbench.estimate([-x for x in whole], HILL, tail="left"),
        tailbench.estimate(Path("-my data.csv"), HILL),
    ):
        assert found.estimate[0] == pytest.approx(want, rel=1e-12)


def test_censoring_reaches_the_estimators() -> None:
    with pytest.warns(tailbench.TailbenchWarning, match="(?s)left out.*censored"):
        tailbench.estimate(X, ["pickands", HILL], censored=np.arange(600) % 2 == 0)
    with pytest.raises(tailbench.TailbenchError, match="choose from .*hill"):
        tailbench.estimate(X, "pickands", censored=np.arange(600) % 2 == 0)


def test_observed_is_the_opposite_of_censored() -> None:
    marks = np.arange(600) % 4 == 0
    found = tailbench.estimate(X, HILL, observed=~marks).estimate[0]
    assert found == tailbench.estimate(X, HILL, censored=marks).estimate[0] != pytest.approx(hill(list(X)))


def test_a_tally_of_numbers_is_refused_with_both_cures() -> None:
    whole = pd.Series(np.floor(X).astype(int))
    tally = whole.value_counts()
    peaked = pd.Series(np.floor(20 * X + np.arange(600) % 30).astype(int)).value_counts()
    shuffled = [counts.sample(frac=1, random_state=seed) for counts in (tally, peaked) for seed in range(3)]
    for x in (tally, tally.sort_index(), *shuffled, pd.cut(whole, [0, 1, 2, 4, 1000]).value_counts()):
        with pytest.raises(ValueError, match=r"estimate\(x.index, counts=x\)"):
            tailbench.estimate(x, HILL)
    assert tailbench.estimate(tally.index, HILL, counts=tally).n[0] == 600
    assert tailbench.estimate(tally, HILL, as_="values").n[0] == len(tally)
    assert tailbench.estimate(tally.rename("word {}".format), HILL).n[0] == len(tally)
    assert tailbench.estimate(whole.sort_values(ascending=False), HILL).n[0] == 600
    assert tailbench.estimate(whole.sample(400, random_state=1), HILL).n[0] == 400


def test_the_counts_of_a_histogram_get_a_warning() -> None:
    counts = np.histogram(X, bins=30)[0]
    assert "look like a histogram" in tailbench.estimate(counts, "hill:k=2").warnings[0]
    assert "look like a histogram" not in tailbench.estimate(counts, "hill:k=2", as_="values").warnings[0]


def test_answers_on_logarithms_have_both_scales() -> None:
    row = tailbench.estimate(np.log10(X), HILL, log=10, above=2, exceedance=0.001).iloc[0]
    assert row["probability_2"] == pytest.approx(tailbench.estimate(X, HILL, above=100)["probability_100"][0])
    assert 10 ** row["log_size_0.001"] == pytest.approx(row["size_0.001"])


def test_mistakes() -> None:
    with pytest.raises(tailbench.TailbenchError, match='^unknown estimator "hil".*did you mean "hill"') as caught:
        tailbench.estimate(X, "hil")
    assert caught.value.status == 2
    with pytest.raises(tailbench.TailbenchError, match=r"x\[2\].*negative"):
        tailbench.estimate([1, 2, -3, *X])
    with pytest.raises(tailbench.TailbenchError, match="--levl"):
        tailbench.estimate(X, levl=0.9)
    with pytest.raises(ValueError, match=r"x\[1\] is inf"):
        tailbench.estimate([1, math.inf])
    with pytest.raises(ValueError, match="items"):
        tailbench.estimate(["1", "2"])
    with pytest.raises(ValueError, match="by has 2"):
        tailbench.estimate(X, by="a b".split())
    with pytest.raises(ValueError, match="different indexes"):
        tailbench.estimate(pd.Series(X).sort_values(), by=pd.Series([1, 2] * 300))
    with pytest.raises(TypeError, match="counts=counts"):
        tailbench.estimate({1: 5, 2: 3})
    with pytest.raises(TypeError, match="one dimension"):
        tailbench.estimate(X.reshape(-1, 2))


def test_without_pandas(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(cast(dict[str, object], sys.modules), "pandas", None)
    found = tailbench.estimate(X, HILL)
    assert isinstance(found, dict) and found["estimate"] == [pytest.approx(hill(list(X)))]


def test_without_the_program(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", ".")
    with pytest.raises(tailbench.TailbenchError, match="not on PATH"):
        tailbench.estimate(X)
