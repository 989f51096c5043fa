"""Loads the compiled module, before any other part of the package does.

An MPI that is linked to UCX, as conda-forge's is, takes over SIGHUP as it is loaded. Python would
then outlive its terminal, and a sweep would not know that it runs under nohup.
"""

import importlib
import os

if "UCX_DEBUG_SIGNO" not in os.environ:
    os.environ["UCX_DEBUG_SIGNO"] = "0"
    try:
        importlib.import_module("._core", __package__)
    finally:
        del os.environ["UCX_DEBUG_SIGNO"]
