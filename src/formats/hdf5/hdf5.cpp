#include "formats/hdf5/hdf5.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <string>

namespace dcsweep::h5 {
namespace {

void prepare_library() {
  // At exit, HDF5 would try again to close a file that a full disk left open, and crash.
  [[maybe_unused]] static const herr_t kOnce = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Handle file_access([[maybe_unused]] bool locks = false,
                   [[maybe_unused]] bool may_lack_locks = true) {
  prepare_library();
  Handle access(H5Pcreate(H5P_FILE_ACCESS), "set up HDF5");
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  check(H5Pset_file_locking(access, locks, may_lack_locks), "set up HDF5");
#endif
  return access;
}

/// A failed system call is described with a dozen fields, of which people need one.
std::string system_message_or_all(const std::string& description) {
  constexpr std::string_view kField = "error message = '";
  const std::size_t field = description.find(kField);
  if (field == std::string::npos) return description;
  const std::size_t first = field + kField.size();
  return description.substr(first, description.find('\'', first) - first);
}

/// HDF5 also fails where it means no, but a file that NFS has replaced gives no answer at all.
bool is_yes(htri_t answer, const std::string& subject) {
  if (answer < 0 && errno == ESTALE) fail("read " + subject);
  return answer > 0;
}

}  // namespace

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

void fail(std::string_view action) {
  std::string cause = "HDF5 gave no reason";
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* out) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  throw Error(fmt::format("cannot {}: {}", action, system_message_or_all(cause)));
}

Handle open_file(const std::filesystem::path& path, unsigned flags) {
  const Handle access = file_access();
  try {
    return {H5Fopen(path.c_str(), flags, access), "open " + path.string()};
  } catch (const Error&) {
    // HDF5 shares a file that this process has open, as h5py may, but only on the same terms.
    if (flags != H5F_ACC_RDONLY || H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE) <= 0) throw;
    for (const auto& [locks, may_lack_locks] :
         {std::pair(true, true), std::pair(true, false), std::pair(false, false)}) {
      const hid_t shared = H5Fopen(path.c_str(), flags, file_access(locks, may_lack_locks));
      if (shared >= 0) return {shared, "open " + path.string()};
    }
    throw;
  }
}

Handle create_file(const std::filesystem::path& path) {
  const Handle access = file_access();
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access), "create " + path.string()};
}

bool is_hdf5(const std::filesystem::path& path) {
  const auto held = lock();
  prepare_library();
  errno = 0;
  return is_yes(H5Fis_hdf5(path.c_str()), path.string());
}

bool exists(hid_t parent, const char* name) {
  errno = 0;
  return is_yes(H5Lexists(parent, name, H5P_DEFAULT), name);
}

}  // namespace dcsweep::h5
