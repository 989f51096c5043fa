"""Where the scripts take their packages from, with mocks of the package managers and of CMake."""

import shutil
import subprocess

import pytest

CONDA = """prefix=$HOME/envs/dcsweep
if [ "$1" = run ]; then [ -d "$prefix" ] && echo "$prefix" && echo; exit; fi
echo "$*" >>"$HOME/calls"
mkdir -p "$prefix/conda-meta" "$prefix/include/hwy" "$prefix/lib/node_modules/chart.js"
[ -z "$INTERRUPT" ] || exit 130
case "$*" in *openmpi*) : >"$prefix/lib/libmpi.so";; esac
"""
DEBIAN = 'ID=debian\nVERSION_ID="12"\n'


class Machine:
    def __init__(self, root, home, tool):
        self.root, self.home, self.prefix = root, home, home / "envs/dcsweep"
        self.stamp = self.prefix / "dcsweep-environment.yml"
        (home / "bin").mkdir()
        for name in "dirname grep sed tail cmp cp rm mkdir cat".split():
            (home / "bin" / name).symlink_to(shutil.which(name))
        self.mock(tool, CONDA)
        self.mock("cmake", 'echo cmake >>"$HOME/calls"; [ -n "$COMPLETE" ]')

    def mock(self, name, text):
        (self.home / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (self.home / "bin" / name).chmod(0o755)

    def need_tools(self, status=0, **variables):
        """Gives the words of each call of a mock, and keeps what the script said."""
        (self.home / "calls").write_text("")
        script = """set -euo pipefail; source "$1"; os_release=$HOME/os-release
            is_administrator() { true; }
            need_packages() { echo apt >>"$HOME/calls"; }
            need_tools build"""
        done = subprocess.run(
            [shutil.which("bash"), "-c", script, "bash", self.root / "scripts/common.sh"],
            env={"PATH": self.home / "bin", "HOME": self.home, "DCSWEEP_BUILD": self.home / "build",
                 **variables}, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        self.said = done.stderr
        return [line.split() for line in (self.home / "calls").read_text().splitlines()]

    def commands(self, **options):
        return [call[0] for call in self.need_tools(**options)]


@pytest.fixture
def machine(root, tmp_path, request):
    return Machine(root, tmp_path, getattr(request, "param", "micromamba"))


every_tool = pytest.mark.parametrize("machine", ["micromamba", "mamba", "conda"], indirect=True)


@every_tool
def test_the_environment_is_made_once_and_updated_without_a_removed_mpi(machine):
    call, = machine.need_tools()
    assert call[0] == "create" and {"--override-channels", "openmpi", "cmake"} <= set(call)
    assert machine.need_tools() == []
    machine.stamp.write_text("older")
    assert "openmpi" in machine.need_tools()[0]
    machine.stamp.write_text("older")
    (machine.prefix / "lib/libmpi.so").unlink()
    call, = machine.need_tools()
    assert call[0] == "install" and "cmake" in call and "openmpi" not in call
    assert machine.need_tools() == []


@every_tool
def test_an_interrupted_install_is_completed_with_mpi(machine):
    for _ in range(2):
        machine.need_tools(status=130, INTERRUPT="yes")
    call, = machine.need_tools()
    assert call[0] == "install" and "openmpi" in call and "unfinished" in machine.said


def test_an_active_environment_is_updated_unless_it_was_made_by_hand(machine):
    machine.need_tools()
    active = {"CONDA_PREFIX": machine.prefix, "CXX": "x86_64-conda-linux-gnu-c++"}
    assert machine.need_tools(**active) == []
    machine.stamp.write_text("older")
    assert machine.need_tools(**active)[0][:3] == ["install", "--prefix", str(machine.prefix)]
    machine.stamp.unlink()
    assert machine.need_tools(**active) == []


@pytest.mark.parametrize("variable", ["CXX", "LOADEDMODULES", "CMAKE_PREFIX_PATH"])
def test_modules_are_tried_before_conda(machine, variable):
    assert machine.commands(COMPLETE="yes", **{variable: "site"}) == ["cmake"]
    assert machine.commands(**{variable: "site"}) == ["cmake", "create"]
    assert "configure.log" in machine.said


@pytest.mark.parametrize("system, command", [
    (DEBIAN, "apt"), (DEBIAN.replace("12", "13"), "apt"), ("ID=debian\n", "apt"),
    (DEBIAN.replace("12", "11"), "create"), (DEBIAN.replace("12", "9"), "create"),
    ('ID=ubuntu\nID_LIKE=debian\nVERSION_ID="22.04"\n', "create")])
def test_apt_comes_before_conda_only_on_a_recent_debian(machine, system, command):
    machine.mock("apt-get", "exit 1")
    (machine.home / "os-release").write_text(system)
    assert machine.commands() == [command]


@pytest.mark.parametrize("succeeded", [False, True])
def test_a_folder_keeps_its_compiler_only_if_cmake_succeeded(machine, succeeded):
    noted = machine.home / "build/CMakeFiles/3.25/CMakeCXXCompiler.cmake"
    noted.parent.mkdir(parents=True)
    noted.write_text('set(CMAKE_CXX_COMPILER "/usr/bin/c++")\n')
    if succeeded:
        (machine.home / "build/cmake_install.cmake").touch()
    assert machine.commands() == ([] if succeeded else ["create"])
    assert noted.exists() == succeeded


def test_nobody_is_told_to_get_the_conda_that_they_have(machine):
    assert machine.commands(status=1, DCSWEEP_PACKAGES="system") == ["cmake"]
    assert "DCSWEEP_PACKAGES=conda" in machine.said and "on PATH" not in machine.said
