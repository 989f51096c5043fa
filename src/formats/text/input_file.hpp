// Opening a user's file: what wraps its numbers, gzip, and its name in every message.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <new>
#include <optional>
#include <string>
#include <string_view>

#include "dcsweep/run.hpp"

namespace dcsweep {

/// Before and after unpacking.
constexpr std::size_t kMaxTextBytes = std::size_t{1} << 30;

/// Deflate, which gzip, zip and MATLAB use, cannot pack more tightly.
constexpr std::size_t kMaxDeflateRatio = 1032;

/// Up to `count` bytes; none of a pipe, which could not be read again.
std::string first_bytes(const std::filesystem::path& path, std::size_t count);

/// What the first bytes of a gzip file unpack to; nothing for another file.
std::optional<std::string> unpacked_start(const std::filesystem::path& path);

/// Hands `take` the unpacked bytes of gzip or zlib data, in blocks. Gzip files that were joined are
/// one stream. Throws InputError if the data is damaged.
void inflate_blocks(std::string_view packed, const std::function<void(std::string_view)>& take);

/// The file's bytes, unpacked if it is gzip. Throws InputError; callers add the name.
std::string read_unpacked(const std::filesystem::path& path, std::size_t max_bytes = kMaxTextBytes);

std::filesystem::path without_gz(std::filesystem::path path);

/// In lower case: ".clq" for a.CLQ.gz.
std::string format_extension(const std::filesystem::path& path);

/// Throws InputError that says what to install for a format that this build cannot read.
[[noreturn]] void refuse_without_library(std::string_view format, std::string_view library,
                                         std::string_view debian_package);

/// Calls `read`, and puts the path before its error, or before each of its result's warnings.
template <class Read>
auto naming_file(const std::filesystem::path& path, Read read) {
  const std::string prefix = path.string() + ": ";
  try {
    auto result = read();
    if constexpr (requires { result.warnings; }) {
      for (std::string& warning : result.warnings) warning.insert(0, prefix);
    }
    return result;
  } catch (const std::runtime_error& error) {
    throw InputError(prefix + error.what());
  } catch (const std::bad_alloc&) {
    throw InputError(prefix + "there is not enough memory to read it");
  }
}

}  // namespace dcsweep
