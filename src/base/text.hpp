// The one place where users' text files are read and decoded.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32 with any line ends. Bytes of a legacy
/// code page pass through, as no code page can be told from another. Throws InputError for what is
/// not text, such as an archive.
std::string decode_text(std::string bytes);

/// A file or a pipe of at most `max_bytes`, as it is. Throws InputError; callers add the name.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// Reads and decodes a file or a pipe of at most `max_bytes`. Throws InputError that names it.
std::string read_text(const std::filesystem::path& path, std::size_t max_bytes);

/// Replaces the file in one step, so that a failure leaves the old one. Throws std::runtime_error.
void write_file(const std::filesystem::path& path, std::string_view bytes);

std::string_view trim(std::string_view text);

/// Keeps empty fields, so there is always one more than there are separators.
std::vector<std::string_view> split(std::string_view text, char separator);

/// `from` is not empty.
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// The length of the UTF-8 character that `text` starts with, or 0 if it starts with none.
std::size_t character_length(std::string_view text);

/// Stands for each byte that is not UTF-8.
constexpr std::string_view kReplacementCharacter = "\uFFFD";
std::string replace_invalid_utf8(std::string_view text);

bool has_control_character(std::string_view text);

/// In single quotes for a message: cut if long, with control characters spelt out.
std::string quote(std::string_view text);

}  // namespace dcsweep
