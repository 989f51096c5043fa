// Owners for the handles of HDF5's C API, and its errors as exceptions.
#pragma once

#include <hdf5.h>

#include <filesystem>
#include <mutex>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace dcsweep::h5 {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Not every build of HDF5 is thread-safe: hold this while calling it or owning a Handle.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lock();

/// Throws Error: "cannot <action>: <the innermost cause on HDF5's error stack>".
[[noreturn]] void fail(std::string_view action);

/// Passes on the result of an HDF5 call, unless it is negative.
template <class Result>
Result check(Result result, std::string_view action) {
  if (result < 0) fail(action);
  return result;
}

/// Owns an identifier of any kind: a file, group, dataset, space, type, attribute or property list.
class Handle {
 public:
  Handle() = default;
  /// Takes the result of an HDF5 call, and throws as check() does.
  Handle(hid_t id, std::string_view action) : id_(check(id, action)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) release(id_);
  }

  operator hid_t() const { return id_; }

  /// Closing is when buffered data is written, so writers call this to hear of a full disk.
  void close(std::string_view action) {
    check(release(std::exchange(id_, H5I_INVALID_HID)), action);
  }

 private:
  /// If a dataset cannot be written as it closes, H5Idec_ref frees it but keeps its id, and HDF5
  /// 1.14 then crashes on closing the file. H5Dclose always drops the id.
  static herr_t release(hid_t id) {
    return H5Iget_type(id) == H5I_DATASET ? H5Dclose(id) : H5Idec_ref(id);
  }

  hid_t id_ = H5I_INVALID_HID;
};

// Files open without HDF5's locks, which many cluster file systems lack, and with its printing of
// error stacks turned off for the calling thread.

Handle open_file(const std::filesystem::path& path, unsigned flags = H5F_ACC_RDONLY);
Handle create_file(const std::filesystem::path& path);
bool is_hdf5(const std::filesystem::path& path);

bool exists(hid_t parent, const char* name);

}  // namespace dcsweep::h5
