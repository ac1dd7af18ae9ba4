"""Runs dlpack_cases.py in a process whose GPUs are emulated."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.1.0", reason="needs DLPack 1")
def test_arrays_on_emulated_gpus(program, tmp_path):
    build = program.path.parent
    emulated = build / "emulated-gpu.so"
    if not emulated.exists():
        pytest.skip("needs the emulated CUDA module, which is built where there is nvcc")
    # The library looks for its modules beside itself.
    library = shutil.copy(build / "libaggcast.so", tmp_path)
    modules = tmp_path / "aggcast-modules"
    modules.mkdir()
    for module in (build / "aggcast-modules").glob("cpu-*.so"):
        (modules / module.name).symlink_to(module)
    (modules / "cuda.so").symlink_to(emulated)
    (tmp_path / "libcuda.so.1").symlink_to(emulated)

    folders = filter(None, [str(tmp_path), os.environ.get("LD_LIBRARY_PATH")])
    cases = Path(__file__).with_name("dlpack_cases.py")
    process = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-q", "--capture=sys", cases],
        env={**os.environ, "LD_PRELOAD": library, "LD_LIBRARY_PATH": ":".join(folders)},
        timeout=900,
        check=False,
    )
    assert process.returncode == 0
