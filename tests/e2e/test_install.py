"""An installed copy, the Debian package and the examples, away from the checkout."""

import shutil
import subprocess

import h5py
import pytest
from conftest import Program


def run(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def statuses(store):
    with h5py.File(store) as file:
        return list(file["runs/status"].asstr()[:])


def assert_runs_the_demo(prefix, folder):
    program = Program(prefix / "bin/dcsweep")
    program("run", prefix / "share/dcsweep/jobs/demo.toml", "--store", "demo.h5", ranks=3,
            cwd=folder)
    assert len(statuses(folder / "demo.h5")) == 198
    assert "DCA-BPCG-WS-ES" in program("report", "demo.h5", "--set", "qap", cwd=folder).stdout


@pytest.fixture(scope="module")
def build(dcsweep):
    if not (dcsweep.path.parent / "cmake_install.cmake").exists():
        pytest.skip("DCSWEEP is not in a build folder")
    return dcsweep.path.parent


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="module")
def examples(prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    shutil.copytree(prefix / "share/dcsweep/examples", folder, dirs_exist_ok=True)
    run("cmake", "-S", folder, "-B", folder / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", folder / "build", "--parallel", "2")
    return folder


def test_an_installed_copy_does_not_lean_on_the_checkout(prefix, build, root, tmp_path):
    references = run("readelf", "-d", prefix / "bin/dcsweep")
    references += "".join(path.read_text() for path in prefix.rglob("dcsweepConfig.cmake"))
    assert "libdcsweep_driver.a" in references
    assert f"{build}/" not in references and f"{root}/" not in references
    assert_runs_the_demo(prefix, tmp_path)


def test_the_solver_library_needs_neither_mpi_nor_hdf5(examples, prefix):
    assert run(examples / "build/solve_once") == "3.600 4.800\n"
    config = next(prefix.rglob("dcsweepConfig.cmake")).read_text()
    solver = next(line for line in config.splitlines() if "TARGET dcsweep::solver PROP" in line)
    assert "libmpi" not in solver and "libhdf5" not in solver


def test_a_users_program_runs_resumes_and_reports_under_mpi(examples):
    program = Program(examples / "build/sparse_regression")
    job, store = examples / "sparse_regression.toml", examples / "sparse_regression.h5"
    program("run", job, ranks=3)
    assert statuses(store) == ["converged"] * 12
    job.write_text(job.read_text().replace("seeds = 3", "seeds = 4"))
    assert "4 of 16 tasks" in program("run", job, ranks=2).stderr
    program("verify", store)
    assert "sparse-regression" in program("report", store, "-o", examples / "report").stdout


def test_a_users_family_region_metric_and_method_sweep_together(examples):
    program = Program(examples / "build/own_parts")
    program("run", examples / "own_parts.toml", "-j", 2)
    program("verify", examples / "own_parts.h5")
    with h5py.File(examples / "own_parts.h5") as file:
        runs = {name: column[:] for name, column in file["runs"].items()}
    assert len(runs["status"]) == 36 and set(runs["concentration"]) == {0, 0.5, 0.9}
    assert min(runs["income"]) > 0 and min(runs["holdings"]) >= 1
    # Without the reward for concentration the problem is convex, so all methods must agree.
    convex = runs["objective"][(runs["concentration"] == 0) & (runs["seed"] == 1)]
    assert convex == pytest.approx([convex[0]] * 4, abs=2e-3)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs dpkg-dev")
def test_the_debian_package_names_its_dependencies_and_runs(build, tmp_path):
    if "-conda-linux-" in (build / "CMakeCache.txt").read_text():
        pytest.skip("a build in conda uses no Debian packages")
    run("cpack", "-B", tmp_path, cwd=build)
    package, = tmp_path.glob("dcsweep_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ["openmpi-bin", "libhdf5", "libtbb", "libopenblas"])
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert_runs_the_demo(tmp_path / "root/usr", tmp_path)
    if (build / "python").is_dir():
        assert "python3-numpy" in depends
        assert list(tmp_path.glob("root/usr/lib/python3/dist-packages/dcsweep/_core.*.so"))
        job = tmp_path / "root/usr/share/dcsweep/examples/python/l1_l2.toml"
        assert "Would run 30" in run(tmp_path / "root/usr/bin/dcsweep", "run", job, "--dry-run")


def test_the_version_names_the_commit_and_libraries(dcsweep):
    first, *libraries = dcsweep("--version").stdout.splitlines()
    assert first.startswith("dcsweep ") and "commit " in first
    assert {"Eigen", "HDF5", "oneTBB"} <= {line.split()[0] for line in libraries}


def test_configuring_names_every_missing_dependency_at_once(root, tmp_path):
    absent = ["fmt", "HDF5", "MPI", "TBB"]
    (tmp_path / "zip.h").write_text("#include <a header of another system>\n")
    done = subprocess.run(["cmake", "-S", root, "-B", tmp_path, f"-Dlibzip_HEADERS={tmp_path}",
                           *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in absent)],
                          capture_output=True, text=True)
    assert done.returncode != 0 and done.stderr.count("CMake Error") == 1
    for package in ["libfmt-dev", "libhdf5-dev", "libopenmpi-dev", "libtbb-dev"]:
        assert package in done.stderr
    assert "libeigen3-dev" not in done.stderr
    assert "without libzip: this compiler cannot use" in done.stderr
    assert "without zlib" not in done.stderr


def test_chart_js_is_taken_as_a_plain_script_and_never_as_a_module(root, tmp_path):
    def found(choice):
        script = tmp_path / "find.cmake"
        script.write_text('cmake_minimum_required(VERSION 3.20)\n'
                          f'set(PROJECT_SOURCE_DIR "{root}")\n'
                          f'include("{root}/cmake/ChartJs.cmake")\n'
                          'message(STATUS "${chart_library}")\n')
        return run("cmake", f"-DDCSWEEP_CHART_JS={choice}", f"-DCMAKE_PREFIX_PATH={tmp_path}",
                   "-P", script).removeprefix("--").strip()

    folder = tmp_path / "lib/node_modules/chart.js/dist"
    folder.mkdir(parents=True)
    banner = "/*!\n * Chart.js v4.4.0\n */\n"
    (folder / "chart.js").write_text(banner + "import { a } from './chunks/helpers.js';")
    assert found(folder / "chart.js") == ""
    (folder / "chart.umd.js").write_text(banner + '"function"==typeof define&&define.amd')
    for choice in "", folder / "chart.js", folder.parent:
        assert found(choice) == str(folder / "chart.umd.js")
    assert found("OFF") == ""


@pytest.mark.parametrize("script", ["demo", "test"])
def test_without_apt_and_conda_a_script_says_in_two_lines_what_to_get(root, tmp_path, script):
    for tool in "bash", "dirname", "grep":
        (tmp_path / tool).symlink_to(shutil.which(tool))
    done = subprocess.run([root / "scripts" / script], capture_output=True, text=True,
                          env={"PATH": tmp_path, "DCSWEEP_BUILD": tmp_path / "build"})
    assert done.returncode == 1 and len(done.stderr.splitlines()) == 2
    assert "micromamba, mamba or conda" in done.stderr
