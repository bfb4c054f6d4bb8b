"""Builds the wheel. pip calls it for the package alone; run it for a wheel that carries the binary.

    python3 framework/python/build_wheel.py [--out DIR]

GOOS and GOARCH choose another platform.
"""

from __future__ import annotations

import argparse
import base64
import hashlib
import os
import re
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

HERE = Path(__file__).resolve().parent
VERSION = re.findall(r'__version__ = "(.+)"', (HERE / "tailbench" / "__init__.py").read_text("utf-8"))[0]
STEM = f"tailbench-{VERSION}"

# estimate, run and read need no other package, so the wheel installs anywhere.
METADATA = f"""Metadata-Version: 2.1
Name: tailbench
Version: {VERSION}
Summary: Estimate tail indices, and compare estimators, with the tailbench program
License: MIT
Requires-Python: >=3.9
Provides-Extra: serve
Requires-Dist: numpy; extra == "serve"
Provides-Extra: frames
Requires-Dist: pandas; extra == "frames"
"""

# The binary is static, so it runs with either C library.
PLATFORMS = {
    "linux/amd64": ["manylinux2014_x86_64", "musllinux_1_1_x86_64"],
    "linux/arm64": ["manylinux2014_aarch64", "musllinux_1_1_aarch64"],
    "darwin/amd64": ["macosx_12_0_x86_64"],
    "darwin/arm64": ["macosx_12_0_arm64"],
    "windows/amd64": ["win_amd64"],
    "windows/arm64": ["win_arm64"],
}


def package_files() -> dict[str, bytes]:
    paths = [*sorted((HERE / "tailbench").glob("*.py")), HERE / "tailbench" / "py.typed"]
    return {path.relative_to(HERE).as_posix(): path.read_bytes() for path in paths}


def write_wheel(folder: str, contents: Mapping[str, bytes], platforms: list[str]) -> str:
    info = f"{STEM}.dist-info"
    tags = "".join(f"Tag: py3-none-{platform}\n" for platform in platforms)
    files = {
        **contents,
        f"{info}/METADATA": METADATA.encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: build_wheel\nRoot-Is-Purelib: true\n{tags}".encode(),
    }
    record = ""
    for path, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        record += f"{path},sha256={digest},{len(content)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    name = f"{STEM}-py3-none-{'.'.join(platforms)}.whl"
    with zipfile.ZipFile(Path(folder, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if "/scripts/" in path else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


# The three hooks of PEP 517 and PEP 660.

def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, package_files(), ["any"])


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, {"tailbench.pth": os.fsencode(HERE) + b"\n"}, ["any"])


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive, tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "PKG-INFO").write_text(METADATA, "utf-8")
        archive.add(Path(scratch, "PKG-INFO"), f"{STEM}/PKG-INFO")
        for path in ["pyproject.toml", "build_wheel.py", *package_files()]:
            archive.add(HERE / path, f"{STEM}/{path}")
    return name


def build_with_binary(folder: str) -> str:
    clone = HERE.parents[1]
    target = "/".join(subprocess.check_output(["go", "env", "GOOS", "GOARCH"], cwd=clone, text=True).split())
    if target not in PLATFORMS:
        raise SystemExit(f"no wheel can be built for {target}; set GOOS and GOARCH to one of {', '.join(PLATFORMS)}")
    with tempfile.TemporaryDirectory() as scratch:
        binary = Path(scratch, "tailbench.exe" if target.startswith("windows") else "tailbench")
        command = ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", str(binary), "./cmd/tailbench"]
        subprocess.run(command, cwd=clone, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
        contents = {**package_files(), f"{STEM}.data/scripts/{binary.name}": binary.read_bytes()}
    contents[f"{STEM}.dist-info/LICENSE"] = (clone / "LICENSE").read_bytes()
    os.makedirs(folder, exist_ok=True)
    return os.path.join(folder, write_wheel(folder, contents, PLATFORMS[target]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Build a wheel that carries the tailbench binary. It needs Go.")
    parser.add_argument("--out", default="dist", metavar="DIR", help="where the wheel goes (default: dist)")
    try:
        print(build_with_binary(parser.parse_args().out))
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"cannot build the wheel, which needs Go on PATH and the whole clone: {error}")
