#include "store/disk.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <system_error>
#include <thread>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dcsweep {

namespace fs = std::filesystem;

File::File(fs::path path, int flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail((flags & O_CREAT) != 0 ? "create" : "open");
}

File& File::operator=(File&& other) noexcept {
  std::swap(path_, other.path_);
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

File::~File() {
  if (is_open()) ::close(descriptor_);
}

void File::fail(std::string_view action) const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          "cannot " + std::string(action) + " " + path_.string());
}

std::uint64_t File::size() const {
  struct stat status{};
  if (::fstat(descriptor_, &status) != 0) fail("read");
  return status.st_size;
}

std::size_t File::read_at(std::uint64_t offset, std::span<char> into) const {
  std::size_t done = 0;
  while (done < into.size()) {
    const ssize_t count = ::pread(descriptor_, into.data() + done, into.size() - done,
                                  static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail("read");
    done += std::max<ssize_t>(count, 0);
  }
  return done;
}

std::string File::read_all() const {
  std::string bytes(size(), '\0');
  bytes.resize(read_at(0, bytes));
  return bytes;
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail("write");
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void File::sync() {
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

File open_if_present(const fs::path& path) {
  try {
    return {path, O_RDONLY};
  } catch (const std::system_error& error) {
    if (error.code().value() == ENOENT || error.code().value() == ESTALE) return {};
    throw;
  }
}

void read_until_fresh(const std::function<void()>& read) {
  constexpr int kTries = 5;
  for (int tries = 1;; ++tries) try {
      return read();
    } catch (const std::exception& error) {
      // It may have come through HDF5, so only its text is left.
      if (tries == kTries || std::strstr(error.what(), std::strerror(ESTALE)) == nullptr) throw;
      std::this_thread::sleep_for(std::chrono::milliseconds(20 * tries));
    }
}

std::string explain_unreadable(const fs::path& store, const std::string& complaint) {
  const auto tells_of = [&](int cause) { return complaint.ends_with(std::strerror(cause)); };
  if (std::ranges::any_of(std::array{EWOULDBLOCK, ENOLCK, ENOSYS, EOPNOTSUPP}, tells_of)) {
    return store.string() +
           " cannot be locked by HDF5, as another program has it open for writing or the file "
           "system has no locks; set HDF5_USE_FILE_LOCKING=FALSE (" +
           complaint + ")";
  }
  const bool outside = std::ranges::any_of(std::array{ESTALE, EIO, EACCES, ENOMEM}, tells_of);
  return store.string() + (outside ? " cannot be read: " : " is damaged: ") + complaint;
}

void sync_folder_of(const fs::path& file) {
  File(fs::absolute(file).parent_path(), O_RDONLY | O_DIRECTORY).sync();
}

fs::path resolve_store(const fs::path& path) {
  fs::path result = fs::weakly_canonical(fs::absolute(path));
  // weakly_canonical() leaves a link alone if its target does not exist yet.
  while (fs::is_symlink(result)) {
    result = fs::weakly_canonical(result.parent_path() / fs::read_symlink(result));
  }
  return result;
}

fs::path beside(const fs::path& store, std::string_view suffix) {
  return store.string() + "." + std::string(suffix);
}

std::vector<std::string> names_beside(const fs::path& store, std::string_view prefix) {
  const std::string start = beside(store, prefix).filename().string();
  std::vector<std::string> names;
  if (!fs::exists(store.parent_path())) return names;
  for (const fs::directory_entry& entry : fs::directory_iterator(store.parent_path())) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(start)) names.push_back(name.substr(start.size()));
  }
  std::ranges::sort(names);
  return names;
}

void fault_point(std::string_view step) {
  static const char* const setting = std::getenv("DCSWEEP_FAULT");
  if (setting == nullptr) return;
  static std::atomic<int> visits = 0;
  const std::vector<std::string_view> parts = split(setting, ':');
  if (parts.size() < 2 || parts[0] != step || ++visits != to_number(parts[1])) return;
  if (parts.size() == 2) std::raise(SIGKILL);
  if (const auto seconds = to_number(parts[2])) {
    return std::this_thread::sleep_for(std::chrono::duration<double>(*seconds));
  }
  throw std::system_error(ENOSPC, std::generic_category(), "cannot write " + std::string(step));
}

}  // namespace dcsweep
