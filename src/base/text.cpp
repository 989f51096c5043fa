#include "base/text.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "base/unicode.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

using namespace std::string_view_literals;
using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }

std::string last_error() { return std::generic_category().message(errno); }

void refuse_known_binaries(std::string_view bytes) {
  static constexpr std::array<std::pair<std::string_view, const char*>, 16> kSignatures{{
      {"\x1F\x8B", "a gzip archive; unpack it first"},
      {"PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as text"},
      {"\x89HDF", "an HDF5 file, where a text file is expected"},
      {"\x93NUMPY", "a NumPy array, where a text file is expected"},
      {"MATLAB 5.0 MAT-file", "a MATLAB file, where a text file is expected"},
      {"BZh91AY&SY", "a bzip2 archive; unpack it first"},
      {"\xFD\x37zXZ", "an xz archive; unpack it first"},
      {"\x28\xB5\x2F\xFD", "a zstd archive; unpack it first"},
      {"PAR1\x15", "a Parquet file; save it as CSV"},
      {"ARROW1\0"sv, "a Feather or Arrow file; save it as CSV"},
      {"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"},
      {"\x80\x04\x95", "a Python pickle; save the data with NumPy or as CSV"},
      {"\x80\x05\x95", "a Python pickle; save the data with NumPy or as CSV"},
      {"X\n\0\0\0"sv, "one of R's own files; write the data with write.csv"},
      {"RDX3\nX\n", "one of R's own files; write the data with write.csv"},
      {"%PDF", "a PDF document, where a text file is expected"},
  }};
  for (const auto& [signature, what] : kSignatures) {
    if (bytes.starts_with(signature)) throw InputError(fmt::format("this is {}", what));
  }
  constexpr std::size_t kTarMark = 257;
  if (bytes.size() > kTarMark && bytes[kTarMark - 1] == 0 && bytes.substr(kTarMark, 5) == "ustar") {
    throw InputError("this is a tar archive; unpack it first");
  }
}

/// Without a mark, UTF-16 shows in the zero half of each ASCII character.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return nullptr;
}

std::string to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(fmt::format("this system cannot decode {}; save it as UTF-8", encoding));
  }
  std::string text(bytes.size() * 2, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) {
    throw InputError(fmt::format("byte {} is not valid {}; the file is damaged or cut short",
                                 bytes.size() - in_left + 1, encoding));
  }
  text.resize(text.size() - out_left);
  return text;
}

/// "\r\r\n" is what writing "\r\n" in Windows text mode leaves, and counts as one line end.
void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

bool write_bytes(const std::filesystem::path& path, std::string_view bytes) {
  File file(std::fopen(path.c_str(), "wbe"), std::fclose);
  return file && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() &&
         std::fclose(file.release()) == 0;
}

}  // namespace

std::string decode_text(std::string bytes) {
  refuse_known_binaries(bytes);
  const char* encoding = wide_encoding(bytes);
  std::string text = encoding != nullptr ? to_utf8(std::move(bytes), encoding) : std::move(bytes);
  std::size_t first = 0;
  while (std::string_view(text).substr(first).starts_with(kByteOrderMark)) first += 3;
  text.erase(0, first);
  // DOS ends a text file with Ctrl-Z.
  while (text.ends_with('\x1A')) text.pop_back();
  if (text.find('\r') != std::string::npos) unify_line_ends(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw InputError(fmt::format("line {} holds a zero byte: this is not a text file",
                                 1 + std::ranges::count(text.substr(0, zero), '\n')));
  }
  return text;
}

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto check_size = [max_bytes](std::uintmax_t size) {
    if (size <= max_bytes) return;
    throw InputError(fmt::format("larger than the limit of {} MiB", max_bytes >> 20));
  };
  const File file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) throw InputError("cannot read it: " + last_error());
  std::string bytes;
  std::error_code no_size;
  if (const auto size = std::filesystem::file_size(path, no_size); !no_size) {
    check_size(size);
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> block{};
  while (std::feof(file.get()) == 0) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) throw InputError("cannot read it: " + last_error());
    check_size(bytes.size() + count);
    bytes.append(block.data(), count);
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  try {
    return decode_text(read_bytes(path, max_bytes));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  // Renaming would replace a link or a device such as /dev/stdout, instead of writing to it.
  const fs::file_status status = fs::symlink_status(path, ignored);
  const bool in_place = fs::exists(status) && !fs::is_regular_file(status);
  const fs::path draft = in_place ? path : fs::path(fmt::format("{}.{}", path.string(), getpid()));
  if (write_bytes(draft, bytes) && (in_place || std::rename(draft.c_str(), path.c_str()) == 0)) {
    return;
  }
  const std::string cause = last_error();
  if (!in_place) fs::remove(draft, ignored);
  throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), cause));
}

std::string_view trim(std::string_view text) {
  const auto space_length = [](std::string_view rest) -> std::size_t {
    return rest[0] == ' ' || (rest[0] >= '\t' && rest[0] <= '\r') ? 1 : unicode_space_length(rest);
  };
  while (!text.empty() && space_length(text) > 0) text.remove_prefix(space_length(text));
  // A space is one to three bytes long.
  for (std::size_t length = 1; length <= std::min<std::size_t>(3, text.size()); ++length) {
    if (space_length(text.substr(text.size() - length)) != length) continue;
    text.remove_suffix(length);
    length = 0;
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  while (true) {
    const std::size_t end = text.find(separator);
    fields.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return fields;
    text.remove_prefix(end + 1);
  }
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (lead < 0xC2 || lead > 0xF4 || length > text.size()) return 0;
  // Overlong forms, surrogates and what lies past U+10FFFF: legacy code pages hit on all three.
  const std::string_view start = text.substr(0, 2);
  if ((lead == 0xE0 && start < "\xE0\xA0") || (lead == 0xED && start >= "\xED\xA0") ||
      (lead == 0xF0 && start < "\xF0\x90") || start >= "\xF4\x90") {
    return 0;
  }
  const auto continues = [](char c) { return (c & 0xC0) == 0x80; };
  return std::ranges::all_of(text.substr(1, length - 1), continues) ? length : 0;
}

std::string replace_invalid_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    result += length > 0 ? text.substr(0, length) : kReplacementCharacter;
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

bool has_control_character(std::string_view text) { return std::ranges::any_of(text, is_control); }

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 200);
  // A cut must not fall inside a UTF-8 character.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown = "'";
  for (std::string_view rest = text.substr(0, length); !rest.empty();) {
    const std::size_t space = unicode_space_length(rest);
    if (space > 0) {
      int code = rest[0] & (space == 2 ? 0x1F : 0x0F);
      for (const char c : rest.substr(1, space - 1)) code = code << 6 | (c & 0x3F);
      shown += fmt::format("\\u{:04x}", code);
    } else {
      shown +=
          is_control(rest[0]) ? fmt::format("\\x{:02x}", int{rest[0]}) : std::string(1, rest[0]);
    }
    rest.remove_prefix(std::max<std::size_t>(space, 1));
  }
  return shown + (length < text.size() ? "...'" : "'");
}

}  // namespace dcsweep
