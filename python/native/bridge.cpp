#include "python/native/bridge.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstring>
#include <future>
#include <optional>
#include <thread>
#include <utility>

namespace dcsweep::python {
namespace {

thread_local std::optional<Raised> last_raised;

/// Looked up once, and never dropped. The GIL guards `cached`.
py::handle from_arrays_module(const char* name, py::handle& cached) {
  if (!cached) cached = py::object(py::module_::import("dcsweep._arrays").attr(name)).release();
  return cached;
}

template <class T>
py::object new_array(std::span<const T> entries, const char* type_name) {
  static py::handle empty, type;
  py::object array =
      from_arrays_module("empty", empty)(entries.size(), from_arrays_module(type_name, type));
  const Buffer buffer(array, PyBUF_WRITABLE);
  std::ranges::copy(entries, buffer.as<T>().begin());
  return array;
}

}  // namespace

Buffer::Buffer(py::handle array, int flags) {
  if (PyObject_GetBuffer(array.ptr(), &view_, flags) != 0) throw py::error_already_set();
}

void copy_array(const py::object& array, Span out) {
  const Buffer buffer(array);
  if (buffer.as<double>().size() != out.size()) throw InputError("an array has the wrong size");
  std::ranges::copy(buffer.as<double>(), out.begin());
}

py::object to_array(ConstSpan numbers) { return new_array(numbers, "REAL"); }
py::object to_array(std::span<const std::int64_t> numbers) { return new_array(numbers, "WHOLE"); }
py::object to_array(std::span<const std::uint64_t> numbers) { return new_array(numbers, "SEED"); }
py::object to_array(std::span<const Iteration> trace) { return new_array(trace, "ITERATION"); }
py::object to_array(std::span<const int> numbers) {
  return to_array(std::vector<std::int64_t>(numbers.begin(), numbers.end()));
}

py::str to_text(std::string_view text) {
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(text.data(), text.size(), "replace"));
}

py::list to_texts(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(to_text(text));
  return list;
}

Settings to_settings(const py::dict& values) {
  Settings settings;
  for (const auto& [name, value] : values) {
    settings[name.cast<std::string>()] = py::isinstance<py::str>(value)
                                             ? Value(value.cast<std::string>())
                                             : Value(value.cast<double>());
  }
  return settings;
}

py::dict to_dict(const Settings& settings) {
  py::dict values;
  for (const auto& [name, value] : settings) {
    values[to_text(name)] =
        value.is_text ? py::object(to_text(value.text)) : py::cast(value.number);
  }
  return values;
}

Arrays to_arrays(const py::dict& arrays) {
  Arrays copy;
  for (const auto& item : arrays)
    copy[item.first.cast<std::string>()] = to_vector(arrays[item.first]);
  return copy;
}

py::dict to_dict(const Arrays& arrays) {
  py::dict copy;
  for (const auto& [name, array] : arrays) copy[to_text(name)] = to_array(array);
  return copy;
}

Kept keep(py::object object) {
  return {new py::object(std::move(object)), [](py::object* kept) {
            if (Py_IsInitialized() != 0) {
              const py::gil_scoped_acquire gil;
              *kept = py::object();
            }
            kept->release();
            delete kept;
          }};
}

Raised::Raised(const py::error_already_set& error)
    : CallbackError(py::module_::import("dcsweep._errors")
                        .attr("describe")(error.value(),
                                          error.trace() ? error.trace() : py::object(py::none()))
                        .cast<std::string>()),
      exception_(keep(error.value())) {
  if (error.trace()) PyException_SetTraceback(exception_->ptr(), error.trace().ptr());
  last_raised = *this;
}

void Raised::restore() const {
  PyErr_SetObject(py::type::handle_of(*exception_).ptr(), exception_->ptr());
  last_raised.reset();
}

void Raised::rethrow_cause_of(const Summary& summary) {
  const std::optional<Raised> last = std::exchange(last_raised, std::nullopt);
  if (last && summary.status == Status::failed && summary.message.ends_with(last->what())) {
    throw Raised(*last);
  }
}

Turn::Turn() {
  thread_local bool is_kept = false;
  if (!std::exchange(is_kept, true)) gil_.inc_ref();
}

void run_aside(std::function<void(const std::function<bool()>& should_stop)> work) {
  const auto stop = std::make_shared<std::atomic<bool>>(false);
  std::packaged_task<void()> task(
      [work = std::move(work), stop] { work([&stop] { return stop->load(); }); });
  std::future<void> done = task.get_future();
  std::thread(std::move(task)).detach();
  const auto has_ended = [&done] {
    const py::gil_scoped_release released;
    return done.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  while (!has_ended()) {
    if (PyErr_CheckSignals() == 0) continue;
    *stop = true;
    throw py::error_already_set();
  }
  done.get();
}

}  // namespace dcsweep::python
