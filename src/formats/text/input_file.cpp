#include "formats/text/input_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <vector>

#include "base/text.hpp"
#include "base/words.hpp"

#ifdef DCSWEEP_HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

namespace dcsweep {
namespace {

constexpr std::string_view kGzipMark = "\x1F\x8B";

std::size_t unpacked_size(std::string_view packed, std::size_t max_bytes) {
  std::size_t size = 0;
  inflate_blocks(packed, [&](std::string_view block) {
    size += block.size();
    if (size <= max_bytes) return;
    throw InputError(fmt::format("it unpacks to more than the limit of {} MiB", max_bytes >> 20));
  });
  return size;
}

}  // namespace

#ifdef DCSWEEP_HAVE_ZLIB

void inflate_blocks(std::string_view packed, const std::function<void(std::string_view)>& take) {
  constexpr int kGzipOrZlib = MAX_WBITS + 32;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipOrZlib) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, inflateEnd);
  std::vector<char> block(1 << 16);
  while (true) {
    const std::size_t offered = std::min<std::size_t>(packed.size(), 1 << 30);
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    packed.remove_prefix(offered - stream.avail_in);
    if (status == Z_BUF_ERROR) throw InputError("its gzip data ends early; is the file cut short?");
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(fmt::format("its gzip data is damaged ({})",
                                   stream.msg != nullptr ? stream.msg : zError(status)));
    }
    take(std::string_view(block.data(), block.size() - stream.avail_out));
    if (status == Z_OK) continue;
    if (packed.find_first_not_of('\0') == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

#else

void inflate_blocks(std::string_view /*packed*/,
                    const std::function<void(std::string_view)>& /*take*/) {
  refuse_without_library("gzip data", "zlib", "zlib1g-dev");
}

#endif

std::string first_bytes(const std::filesystem::path& path, std::size_t count) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(path, unreadable)) return {};
  std::string bytes(count, '\0');
  std::ifstream file(path, std::ios::binary);
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  return bytes;
}

std::optional<std::string> unpacked_start(const std::filesystem::path& path) {
  constexpr std::size_t kPackedBytes = 1024;
  const std::string packed = first_bytes(path, kPackedBytes);
  if (!packed.starts_with(kGzipMark)) return std::nullopt;
  std::string start;
  try {
    inflate_blocks(packed, [&](std::string_view block) { start += block; });
  } catch (const InputError&) {
    // The data goes on beyond these bytes, or whoever reads it all will say what is wrong.
    return start;
  }
  return start;
}

std::string read_unpacked(const std::filesystem::path& path, std::size_t max_bytes) {
  std::string bytes = read_bytes(path, max_bytes);
  if (!bytes.starts_with(kGzipMark)) return bytes;
  std::string unpacked;
  unpacked.reserve(unpacked_size(bytes, max_bytes));
  inflate_blocks(bytes, [&](std::string_view block) { unpacked += block; });
  return unpacked;
}

std::filesystem::path without_gz(std::filesystem::path path) {
  if (to_lower(path.extension().string()) == ".gz") path.replace_extension();
  return path;
}

std::string format_extension(const std::filesystem::path& path) {
  return to_lower(without_gz(path).extension().string());
}

void refuse_without_library(std::string_view format, std::string_view library,
                            std::string_view debian_package) {
  throw InputError(fmt::format(
      "this dcsweep was built without {}, which {} needs; install it (Debian: {}) and build again",
      library, format, debian_package));
}

}  // namespace dcsweep
