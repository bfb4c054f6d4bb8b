import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import tailbench

ZETA = {"source": "zeta", "params": {"beta": 1}, "n": 200, "replicates": 4}


def test_parameters_get_typed_columns() -> None:
    results = tailbench.run({
        "study": {"name": 'Zürich "1"', "seed": None},
        "estimator": [
            {"method": "hill", "name": "=1", "params": {"k": np.arange(10, 30, 10), "jitter": True}},
            {"method": "exponential", "name": "NA"},
        ],
        "scenario": {"name": "2024", "source": "burr", "params": {"beta": [0.5, 1], "rho": -1, "scale": 2}, "n": 1e3},
    }, replicates=3)
    summary = results.summary
    assert results.folder == Path("results/Zürich _1_") and os.listdir() == ["results"]
    assert list(summary.estimator) == ["=1", "=1", "NA"] * 2 and set(summary.scenario) == {"2024"}
    assert list(summary.k.fillna(0)) == [10, 20, 0] * 2 and list(summary.jitter) == [True, True, None] * 2
    assert list(summary.beta) == [0.5] * 3 + [1] * 3 and set(summary.rho) == {-1} and summary.n.dtype == np.int64
    assert set(summary.scale) == {"beta"} and set(results.estimates.source_scale) == {2}
    assert "rival_k" in results.head_to_head
    rows = results.estimates.query("k == 10 and beta == 0.5")
    assert np.sqrt(np.mean((rows.estimate - 0.5) ** 2)) == pytest.approx(summary.rmse[0])
    assert list(tailbench.read(results.folder, "summary")) == ["summary"]


def test_mistakes() -> None:
    with pytest.raises(tailbench.TailbenchError, match='did you mean "hill"') as caught:
        tailbench.run({"estimator": {"method": "hil"}, "scenario": ZETA})
    assert caught.value.status == 2 and os.listdir() == []
    with pytest.raises(tailbench.TailbenchError, match="absent.toml"):
        tailbench.run("absent.toml")
    with pytest.raises(tailbench.TailbenchError, match="no summary.csv"):
        tailbench.read(".")


def script_study(code: str) -> dict[str, object]:
    Path("mine.py").write_text(f"import os, time, tailbench\n\ndef f(x):\n    {code}\n\ntailbench.serve(f)\n")
    return {"plugin": {"name": "mine", "script": [sys.executable, Path("mine.py")]}, "estimator": {"method": "mine"}, "scenario": ZETA}


def test_failed_estimates_warn_and_leave_the_file_to_replay() -> None:
    with pytest.warns(tailbench.TailbenchWarning, match="4 estimates failed"):
        results = tailbench.run(script_study("return 1 / 0"), "out", workers=1)
    assert set(results.estimates.note) == {"ZeroDivisionError: division by zero (mine.py, line 4, in f)"}
    (study,) = Path().glob("study-*.toml")
    assert subprocess.run(["tailbench", "replay", study], capture_output=True).returncode == 3


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("whole_group", [True, False])
def test_ctrl_c_stops_the_run(whole_group: bool) -> None:
    study = script_study("print(os.getpid(), file=open('pid', 'w'), flush=True); time.sleep(300)")
    code = ("import signal, tailbench; from pathlib import PosixPath\n"
            f"signal.signal(signal.SIGINT, signal.default_int_handler); tailbench.run({study!r}, workers=1)")
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, text=True, start_new_session=True) as caller:
        while not (Path("pid").exists() and Path("pid").read_text()):
            assert caller.poll() is None
            time.sleep(0.02)
        (os.killpg if whole_group else os.kill)(caller.pid, signal.SIGINT)
        assert "KeyboardInterrupt" in caller.communicate(timeout=60)[1]
    state = subprocess.run(["ps", "-o", "stat=", "-p", Path("pid").read_text().strip()], capture_output=True, text=True).stdout
    assert state.strip()[:1] in ("", "Z") and not list(Path().glob("study-*"))
    with pytest.warns(tailbench.TailbenchWarning, match="results/study: "):
        assert tailbench.read("results/study").summary.ok.sum() == 0


def test_the_version_is_the_programs() -> None:
    assert f"version {tailbench.__version__}" in subprocess.check_output(["tailbench", "--version"], text=True)
