#include "cli/python.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "dcsweep/run.hpp"
#include "job/plugins.hpp"

namespace dcsweep::cli {
namespace {

#include "python_paths.inc"

/// In a build folder, or under a prefix. Empty if it is in neither.
std::filesystem::path find_launcher(const std::filesystem::path& program) {
  const std::filesystem::path here = program.parent_path();
  for (const auto& folder : {here / "python", here.parent_path() / kPackageFolder}) {
    if (auto launcher = folder / "dcsweep/_launch.py"; exists(launcher)) return launcher;
  }
  return {};
}

/// An active environment has the packages that the plug-ins need, if its version suits the module.
std::string choose_interpreter() {
  const char* chosen = std::getenv("DCSWEEP_PYTHON");
  if (chosen != nullptr && *chosen != '\0') return chosen;
  for (const char* variable : {"VIRTUAL_ENV", "CONDA_PREFIX"}) {
    const char* prefix = std::getenv(variable);
    if (prefix == nullptr) continue;
    std::string interpreter = fmt::format("{}/bin/python{}", prefix, kPythonVersion);
    if (::access(interpreter.c_str(), X_OK) == 0) return interpreter;
  }
  return kInterpreter;
}

}  // namespace

void continue_in_python(const Arguments& arguments) {
  if (plugin_host().load) return;
  if (!kHasPython) {
    throw InputError(
        "plug-ins need Python, and this dcsweep was built without it; install python3-dev and "
        "pybind11-dev, and build it again");
  }
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe");
  const std::filesystem::path launcher = find_launcher(program);
  if (launcher.empty()) {
    throw InputError(
        fmt::format("plug-ins need the Python package, which is not beside {}", program.string()));
  }
  std::vector<std::string> words{choose_interpreter(), launcher, program};
  words.insert(words.end(), arguments.words().begin() + 1, arguments.words().end());
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t k = 0; k < words.size(); ++k) argv[k] = words[k].data();
  ::execvp(argv[0], argv.data());
  throw InputError(fmt::format("plug-ins need Python, but {}: {}; set DCSWEEP_PYTHON", words[0],
                               std::strerror(errno)));
}

}  // namespace dcsweep::cli
