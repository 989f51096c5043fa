// dcsweep._core, and the whole program as one of its functions.
#include "dcsweep/main.hpp"
#include "job/job.hpp"
#include "python/native/bridge.hpp"

namespace dcsweep::python {
namespace {

void import_plugins(const py::object& load, const std::vector<Plugin>& plugins) {
  py::list files;
  for (const Plugin& plugin : plugins) {
    files.append(py::make_tuple(py::bytes(plugin.file.string()), plugin.text));
  }
  load(files);
}

int run_program(std::vector<std::string> words, const py::object& load, const py::object& digests,
                const std::string& program, const std::string& interpreter) {
  plugin_host() = {
      [kept = keep(load)](const std::vector<Plugin>& plugins) {
        in_python([&] { import_plugins(*kept, plugins); });
      },
      [kept = keep(digests)] { return in_python([&] { return (*kept)().cast<Digests>(); }); },
      program, interpreter};
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t k = 0; k < words.size(); ++k) argv[k] = words[k].data();
  const py::gil_scoped_release released;
  return dcsweep::main(static_cast<int>(words.size()), argv.data());
}

void restore_exception(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Raised& raised) {
    raised.restore();
  } catch (const InputError& error) {
    const py::object type = py::module_::import("dcsweep._errors").attr("InputError");
    PyErr_SetObject(type.ptr(), to_text(error.what()).ptr());
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(restore_exception);
  module.attr("version") = DCSWEEP_VERSION;
  module.def("main", run_program);
  module.def("names_plugins", [](const std::string& job) { return names_plugins(job); });
  module.def("store_of", [](const std::string& job, const std::string& directory) {
    return py::bytes(store_of(job, directory).string());
  });
  bind_solving(module);
  bind_assignment(module);
  bind_defining(module);
  bind_reading(module);
  bind_loading(module);
}

}  // namespace dcsweep::python
