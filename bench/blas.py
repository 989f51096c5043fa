"""Gives both sides of a benchmark the same OpenBLAS settings. Import it before NumPy."""

import os
import re
import subprocess
import sys
from pathlib import Path

# A forced kernel or cache size slows a peer, which does more of its work in the BLAS.
for variable in "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE":
    os.environ.pop(variable, None)
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")


def kernel_of(*command: object) -> str:
    said = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          env={**os.environ, "OPENBLAS_VERBOSE": "2"}, check=True).stderr
    return " and ".join(sorted(set(re.findall(r"^Core: (\w+)", said, re.MULTILINE)))) or "unknown"


def print_kernels(program: Path) -> None:
    print(f"OpenBLAS kernel: {kernel_of(program, '--version')} for dcsweep, "
          f"{kernel_of(sys.executable, '-c', 'import scipy.linalg')} for NumPy and SciPy.")
