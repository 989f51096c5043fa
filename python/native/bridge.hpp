// Numbers, functions and exceptions on their way between Python and the solver. The package's
// Python files have checked and converted every argument before it gets here.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/callback_error.hpp"
#include "dcsweep/model.hpp"
#include "numeric/span.hpp"

namespace dcsweep::python {

namespace py = pybind11;

/// The memory of a contiguous array. Going by the buffer protocol, and not by NumPy's C interface,
/// lets one build serve every version of NumPy.
class Buffer {
 public:
  explicit Buffer(py::handle array, int flags = PyBUF_SIMPLE);
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  template <class T>
  std::span<T> as() const {
    return {static_cast<T*>(view_.buf), static_cast<std::size_t>(view_.len) / sizeof(T)};
  }

 private:
  Py_buffer view_{};
};

template <class T = double>
std::vector<T> to_vector(const py::object& array) {
  if (array.is_none()) return {};
  const Buffer buffer(array);
  return {buffer.as<T>().begin(), buffer.as<T>().end()};
}

void copy_array(const py::object& array, Span out);

// Each array is new and owns its memory, so a user may keep or change it.

py::object to_array(ConstSpan numbers);
py::object to_array(std::span<const int> numbers);
py::object to_array(std::span<const std::int64_t> numbers);
py::object to_array(std::span<const std::uint64_t> numbers);
py::object to_array(std::span<const Iteration> trace);

/// Takes any bytes.
py::str to_text(std::string_view text);
py::list to_texts(const std::vector<std::string>& texts);

Settings to_settings(const py::dict& values);
py::dict to_dict(const Settings& settings);
Arrays to_arrays(const py::dict& arrays);
py::dict to_dict(const Arrays& arrays);

/// An object that may be copied and dropped without the GIL, and after the interpreter has ended.
using Kept = std::shared_ptr<const py::object>;
Kept keep(py::object object);

/// A Python exception that passes through C++. Its text names the user's line.
class Raised : public CallbackError {
 public:
  explicit Raised(const py::error_already_set& error);

  /// Makes it Python's current exception again.
  void restore() const;

  /// The solver turns an exception into a failed run. This throws the one behind that message, if
  /// a callback on this thread raised it.
  static void rethrow_cause_of(const Summary& summary);

 private:
  Kept exception_;
};

/// Holds the GIL. A thread that Python does not know keeps its state from one callback to the next.
class Turn {
 public:
  Turn();

 private:
  py::gil_scoped_acquire gil_;
};

/// Runs `call` with the GIL, from any thread, and throws Raised for a Python exception.
template <class Call>
auto in_python(const Call& call) {
  const Turn turn;
  try {
    return call();
  } catch (const py::error_already_set& error) {
    throw Raised(error);
  }
}

/// Runs `work` on a thread of its own, so that Ctrl-C ends the wait whatever `work` is doing. It is
/// then told to stop and left to finish, so it must own its data and hold no Python object.
void run_aside(std::function<void(const std::function<bool()>& should_stop)> work);

Domain to_domain(const py::object& region);
Model to_model(const py::object& problem);

void bind_solving(py::module_& module);
void bind_assignment(py::module_& module);
void bind_defining(py::module_& module);
void bind_reading(py::module_& module);
void bind_loading(py::module_& module);

}  // namespace dcsweep::python
