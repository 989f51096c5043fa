"""One thread a worker. This file imports no library, so it can run before any has started."""

import os


def limit_threads() -> None:
    """Libraries read these as they are loaded. Their threads would fight the other workers."""
    for library in "OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "NUMBA":
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
