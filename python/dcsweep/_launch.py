"""python _launch.py PROGRAM ARGUMENTS...: the command line, from this copy of the package.

The program starts this for a job with plug-ins. The folder around the package stays off sys.path,
where it might hide an environment's own NumPy.
"""

import importlib.util
import os
import runpy
import sys


def launch() -> None:
    folder = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry) != folder]
    # Before the package, which imports NumPy.
    runpy.run_path(os.path.join(folder, "_threads.py"))["limit_threads"]()
    spec = importlib.util.spec_from_file_location("dcsweep", os.path.join(folder, "__init__.py"))
    assert spec is not None and spec.loader is not None
    sys.modules["dcsweep"] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(sys.modules["dcsweep"])
    except ImportError as error:
        print(f"dcsweep: error: {sys.executable} cannot import the package: {error}; set "
              "DCSWEEP_PYTHON to an interpreter with NumPy, of the version that "
              "`dcsweep --version` names", file=sys.stderr)
        sys.exit(2)
    sys.exit(importlib.import_module("dcsweep._program").execute(sys.argv[2:], sys.argv[1]))


if __name__ == "__main__":
    launch()
