"""The build backend (PEP 517) by which `pip install ./examples/python` has CMake build the module.

The setting build-dir names a folder that CMake has already configured with -DGRAFT_BUILD_PYTHON=ON, to build in instead.
"""
import base64
import hashlib
import os
import pathlib
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from typing import Optional

CHECKOUT = pathlib.Path(__file__).resolve().parents[2]
MODULE_NAME = "graft" + str(sysconfig.get_config_var("EXT_SUFFIX"))


def version() -> str:
    header = (CHECKOUT / "include/graft/core/version.hpp").read_text(encoding="utf-8")
    return ".".join(re.findall(r"^#define GRAFT_VERSION_[A-Z]+ (\d+)$", header, re.MULTILINE))


def configure(folder: pathlib.Path) -> None:
    switched_off = [f"-DGRAFT_{name}=OFF" for name in ["BUILD_EXAMPLES", "BUILD_TESTS", "INSTALL", "WITH_MPI"]]
    subprocess.run(["cmake", "-S", str(CHECKOUT), "-B", str(folder), "-DCMAKE_BUILD_TYPE=Release", "-DGRAFT_BUILD_PYTHON=ON",
                    f"-DPython_EXECUTABLE={sys.executable}", *switched_off], check=True)


def built_files(folder: pathlib.Path) -> dict[str, bytes]:
    # Each compiler takes up to 2 GB.
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(4, os.cpu_count() or 1))
    subprocess.run(["cmake", "--build", str(folder), "--target", "graft-python", "--parallel", jobs], check=True)
    module = folder / "python" / MODULE_NAME
    if not module.exists():
        sys.exit(f"{folder} was configured for another Python than {sys.executable}")
    return {MODULE_NAME: module.read_bytes(), "graft-stubs/__init__.pyi": (folder / "python/graft.pyi").read_bytes()}


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(files: dict[str, bytes], folder: pathlib.Path) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    info = f"graft-{version()}.dist-info"
    metadata = (f"Metadata-Version: 2.1\nName: graft\nVersion: {version()}\nSummary: Syntax-based machine translation\n"
                "License: MIT\nRequires-Python: >=3.9\n")
    files = {**files, f"{info}/METADATA": metadata.encode(), f"{info}/LICENSE": (CHECKOUT / "LICENSE").read_bytes(),
             f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: graft\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()}
    name = f"graft-{version()}-{tag}.whl"
    with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, content in files.items():
            wheel.writestr(path, content)
        wheel.writestr(f"{info}/RECORD", "".join(record_line(*file) for file in files.items()) + f"{info}/RECORD,,\n")
    return name


def build_wheel(wheel_directory: str, config_settings: Optional[dict[str, str]] = None,
                metadata_directory: Optional[str] = None) -> str:
    given = (config_settings or {}).get("build-dir")
    if given:
        return write_wheel(built_files(CHECKOUT / given), pathlib.Path(wheel_directory))
    with tempfile.TemporaryDirectory() as scratch:
        configure(pathlib.Path(scratch))
        return write_wheel(built_files(pathlib.Path(scratch)), pathlib.Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: Optional[dict[str, str]] = None) -> str:
    sys.exit("the module is built from a whole checkout of graft, so it has no source archive of its own")
