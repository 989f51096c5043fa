"""A plug-in behaves as an imported module: it may start processes, use threads, or never return."""

import textwrap

import numpy as np
import pytest
from python_package import ds, python

PLUGIN = '''import argparse, atexit, concurrent.futures, multiprocessing, os, signal, time
import numpy as np
import dcsweep

parser = argparse.ArgumentParser()
parser.add_argument("--weight", type=float, default=1.0)
weight = parser.parse_args().weight
pools = []

def square(value):
    return weight * value * value

def squares(values, how):
    if how == "joblib":
        import joblib
        return joblib.Parallel(2)(map(joblib.delayed(square), values))
    if how in ("kept", "killed"):
        pools.append(concurrent.futures.ProcessPoolExecutor(1))
        return list(pools[-1].map(square, values))
    if how == "log":
        log = open(os.path.join(os.path.dirname(__file__), "log.txt"), "w")
        log.write("written, and never flushed")
        atexit.register(log.close)
    if how in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(how).Pool(1) as pool:
            return pool.map(square, values)
    return list(map(square, values))

@dcsweep.family
def bowl(size, seed, how="plain"):
    def reach(place):
        while seed == 2 and how == place:
            time.sleep(0.01)
        return 0

    reach("family")
    target = np.array(squares(np.arange(size) / size, how if seed == 2 else "plain"))
    if seed == 2 and how == "killed":
        os.kill(os.getpid(), signal.SIGSEGV)
    return dcsweep.Problem(lambda x: ((x - target) @ (x - target) + reach("f"), 2 * (x - target)),
                           dimension=size, region="box",
                           metrics={"omp": lambda x: reach("metric")
                                    + int(os.environ["OMP_NUM_THREADS"])})
'''


def sweep(dcsweep, folder, hows, *options, **settings):
    """It returns only when no process is left that holds the sweep's output open."""
    (folder / "my plug-in.py").write_text(PLUGIN)
    (folder / "job.toml").write_text(f"""plugins = ["my plug-in.py"]
        store = "sweep.h5"
        variants = ["PG"]
        limits = {{ time_limit = 0.2 }}
        [[instances]]
        family = "bowl"
        sizes = 4
        seeds = 2
        parameters = {{ how = {hows} }}""")
    done = dcsweep("run", folder / "job.toml", *options, timeout=40, **settings)
    assert "Traceback" not in done.stderr and "leaked" not in done.stderr, done.stderr
    return ds.load(folder / "sweep.h5", points=True)


@pytest.mark.parametrize("options", [(), ("-j", 2)])
def test_a_plugins_functions_run_in_pools_that_end_with_the_sweep(dcsweep, tmp_path, options):
    rows = sweep(dcsweep, tmp_path, ["fork", "spawn", "forkserver", "kept"], *options)
    assert list(rows.status) == ["converged"] * 8
    assert np.allclose(np.stack(rows.x), (np.arange(4) / 4) ** 2, atol=1e-3)


def test_joblib_can_import_a_plugin(dcsweep, tmp_path):
    pytest.importorskip("joblib")
    assert list(sweep(dcsweep, tmp_path, ["joblib"], "-j", 2).status) == ["converged"] * 2


def test_a_pool_ends_with_a_worker_that_crashes(dcsweep, tmp_path):
    rows = sweep(dcsweep, tmp_path, ["killed"], "-j", 2, status=1)
    assert dict(zip(rows.seed, rows.status)) == {1: "converged", 2: "failed"}


def test_a_worker_ends_as_an_interpreter_does(dcsweep, tmp_path):
    sweep(dcsweep, tmp_path, ["log"], "-j", 2)
    assert (tmp_path / "log.txt").read_text() == "written, and never flushed"


def test_a_family_that_never_returns_fails_its_task_alone(dcsweep, tmp_path):
    rows = sweep(dcsweep, tmp_path, ["family"], "-j", 2, "--silence", 1, status=1)
    assert dict(zip(rows.seed, rows.status)) == {1: "converged", 2: "failed"}
    assert "building its instance did not end" in rows.message[rows.seed == 2].item()


@pytest.mark.parametrize("given, threads", [(None, 1), ("3", 3)])
def test_a_worker_gets_one_thread_unless_told_otherwise(dcsweep, tmp_path, monkeypatch, given,
                                                        threads):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    rows = sweep(dcsweep, tmp_path, ["plain"], "-j", 2, env=given and {"OMP_NUM_THREADS": given})
    assert list(rows.omp) == [threads] * 2


def run_after_trying(definitions):
    """A session that calls `work` once by itself, and then in a sweep."""
    assert python("-c", textwrap.dedent(definitions) + textwrap.dedent("""
        import numpy as np, dcsweep

        @dcsweep.family
        def mine(size, seed):
            work()
            return dcsweep.Problem(dcsweep.Quadratic(np.eye(size)))

        work()
        job = dict(variants=["FW"], instances=[dict(family="mine", sizes=[2], seeds=1)])
        print(*dcsweep.run(job, quiet=True).status)
        work()""")) == "converged\n"


def test_a_session_that_has_used_openmp_runs_a_sweep():
    run_after_trying("""
        import ctypes
        body = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda data: None)

        def work():
            ctypes.CDLL("libgomp.so.1").GOMP_parallel(body, None, 2, 0)""")


@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing"])
def test_a_session_that_has_used_joblib_runs_a_sweep(backend):
    pytest.importorskip("joblib")
    run_after_trying(f"""
        import joblib

        def work():
            assert joblib.Parallel(2, "{backend}")(map(joblib.delayed(abs), [-1, -2])) == [1, 2]""")


def test_h5py_keeps_its_filter_and_may_hold_a_file_open(tmp_path):
    python("-c", textwrap.dedent("""
        import h5py, numpy as np, dcsweep

        def write():
            with h5py.File("q.h5", "w") as file:
                Q = file.create_dataset("Q", data=np.eye(100), compression="lzf")
                assert Q.id.get_storage_size() < 8000

        for _ in range(2):
            write()
            assert (dcsweep.read("q.h5").Q == np.eye(100)).all()
        dcsweep.run(dict(store="s.h5", variants=["FW"],
                         instances=[dict(family="quadratic", sizes=[3], seeds=1)]))
        for mode in "r", "r+":
            for options in {}, {"locking": False}, {"locking": True}:
                with h5py.File("s.h5", mode, **options) as store, h5py.File("q.h5", mode) as file:
                    assert len(dcsweep.load("s.h5")) == 1
                    assert (dcsweep.read("q.h5").Q == file["Q"]).all() and "runs" in store
        """), cwd=tmp_path)
