"""The tests need the package installed, and the program tailbench on PATH."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    folder = tmp_path / "my work's 100% földer"
    folder.mkdir()
    monkeypatch.chdir(folder)
