"""Fixtures for the end-to-end tests, which drive the built program."""

import functools
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from dumped_files import Readers

ROOT = Path(__file__).resolve().parents[2]

# Keeps MPI traffic on this machine, also where the program starts its own workers.
os.environ.update(OMPI_MCA_btl="self,vader", OMPI_MCA_oob_tcp_if_include="lo")
# A shell starts its background commands with Ctrl-C ignored, and the tests' programs would inherit
# that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def mpirun_of(mpi):
    """Debian's mpirun is a link to any of its MPIs; that of conda or a module is the right one."""
    if shutil.which("mpirun") in ("/usr/bin/mpirun", "/bin/mpirun"):
        return shutil.which(f"mpirun.{mpi}") or "mpirun"
    return "mpirun"


class Program:
    """Call it with a command's arguments to get the finished process, with its output as text."""

    def __init__(self, path):
        self.path = path

    @functools.cached_property
    def mpirun(self):
        if b"Open MPI" not in subprocess.check_output([self.path, "--version"]):
            return [mpirun_of("mpich")]
        return [mpirun_of("openmpi"), "--oversubscribe", "--bind-to", "none",
                *["--allow-run-as-root"] * (os.geteuid() == 0)]

    def command(self, *arguments, ranks=None):
        """The argument list, for Popen. `ranks` puts it under mpirun."""
        launcher = []
        if ranks:
            launcher = [*self.mpirun, "-n", ranks]
        return [str(word) for word in (*launcher, self.path, *arguments)]

    def __call__(self, *arguments, ranks=None, status=0, env=None, timeout=120, **options):
        """Asserts the exit status unless `status` is None. `env` adds to the environment."""
        done = subprocess.run(
            self.command(*arguments, ranks=ranks),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            env={**os.environ, **{key: str(value) for key, value in (env or {}).items()}},
            timeout=timeout,
            **options,
        )
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "cluster" in item.fixturenames:
            item.add_marker("waits")


@pytest.fixture(scope="session", autouse=True)
def own_mpi_session_folder():
    """Launchers that share one race to make and remove it. Its sockets need a short path."""
    with tempfile.TemporaryDirectory(prefix="mpi-", dir="/tmp",
                                     ignore_cleanup_errors=True) as folder:
        os.environ.update(OMPI_MCA_orte_tmpdir_base=folder, PRTE_MCA_prte_tmpdir_base=folder)
        yield


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def dcsweep():
    path = Path(os.environ.get("DCSWEEP", ROOT / "build" / "dcsweep")).resolve()
    assert path.is_file(), f"{path} is missing: run scripts/build"
    return Program(path)


@pytest.fixture(scope="session")
def read(dcsweep):
    """Call it with a reader's name and a path to get the file's data, as dcsweep sees it."""
    program = dcsweep.path.with_name("dump_file")
    assert program.is_file(), f"{program} is missing: build the target dump_file"
    return Readers(program)


@pytest.fixture(scope="session")
def give_up():
    """Call it with the reason why a test cannot run here. That skips the test, but not in CI."""
    return pytest.fail if os.environ.get("CI") == "true" else pytest.skip


@pytest.fixture(scope="session")
def shared(give_up):
    """The folder with QAPLIB, the sample inputs and the reference solver."""
    path = Path(os.environ.get("DCSWEEP_SHARED", ROOT.parent / "shared")).resolve()
    if not path.is_dir():
        give_up(f"{path} is missing: set DCSWEEP_SHARED")
    return path
