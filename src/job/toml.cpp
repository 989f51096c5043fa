// The only file that sees toml++.
#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "base/text.hpp"
#include "base/unicode.hpp"
#include "base/words.hpp"
#include "job/entry.hpp"

namespace dcsweep {
namespace {

std::string value_text(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
  std::ostringstream text;
  text << toml::node_view(node);
  return text.str();
}

Entry convert(const toml::node& node, std::string key,
              const std::shared_ptr<const std::string>& file) {
  Entry entry;
  entry.key = std::move(key);
  entry.file = file;
  entry.line = node.source().begin.line;
  if (const toml::array* list = node.as_array()) {
    entry.kind = Entry::Kind::list;
    for (const toml::node& item : *list) entry.children.push_back(convert(item, entry.key, file));
  } else if (const toml::table* table = node.as_table()) {
    entry.kind = Entry::Kind::table;
    for (const auto& [written, child] : *table) {
      std::string name = to_lower(written.str());
      std::ranges::replace(name, '-', '_');
      if (const Entry* twin = entry.find(name)) twin->refuse("given twice, in different spellings");
      entry.children.push_back(convert(child, std::move(name), file));
    }
    std::ranges::stable_sort(entry.children, {}, &Entry::line);
  } else {
    entry.value = value_text(node);
  }
  return entry;
}

/// The slips that people make most, which the parser describes in its own terms.
const char* advice(std::string_view problem, std::string_view line) {
  const auto has = [](std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
  };
  if (has(line, "\u201C") || has(line, "\u2018")) return "; use straight quotes";
  if (has(line, "\\")) return "; write paths with /, or in 'single quotes'";
  if (has(problem, "representable")) return "; put a large seed in quotes";
  if (has(problem, "redefine") || has(line, "\"") || !has(line, "=")) return "";
  return R"(; names, paths and times need quotes, as in "10m")";
}

struct JobText {
  std::string_view text;
  const std::string& file;

  [[noreturn]] void refuse(std::size_t number, std::string_view problem) const {
    const std::vector<std::string_view> lines = split(text, '\n');
    number = std::clamp<std::size_t>(number, 1, lines.size());
    const std::string_view line = trim(lines[number - 1]);
    throw InputError(fmt::format("{}, line {}: {} is not valid TOML ({}){}", file, number,
                                 quote(line), problem, advice(problem, line)));
  }

  /// `part` points into `text`.
  [[nodiscard]] std::size_t line_of(std::string_view part) const {
    return 1 + std::ranges::count(text.substr(0, part.data() - text.data()), '\n');
  }

  void check_encoding(std::string_view part) const {
    const std::size_t at = part.find(kReplacementCharacter);
    if (at == std::string_view::npos) return;
    throw InputError(fmt::format(
        "{}, line {}: the text is not in UTF-8, but in an older encoding such as Shift-JIS, GBK or "
        "Windows-1252; save the file as UTF-8",
        file, line_of(part.substr(at))));
  }
};

/// The length of the string in quotes that `text` starts with, or of as much as there is of it.
std::size_t quoted_length(std::string_view text) {
  const char mark = text[0];
  const std::string_view fence = text.substr(0, text.starts_with(std::string(3, mark)) ? 3 : 1);
  for (std::size_t at = fence.size(); at < text.size(); ++at) {
    if (text.substr(at).starts_with(fence)) {
      // A long string may end in quotes of its own.
      return fence.size() == 1 ? at + 1 : std::min(text.find_first_not_of(mark, at), text.size());
    }
    if (text[at] == '\n' && fence.size() == 1) return at;
    if (text[at] == '\\' && mark == '"') ++at;
  }
  return text.size();
}

/// Without comments, which may hold anything, and with only ASCII outside strings.
std::string plain_toml(const JobText& job) {
  std::string plain;
  for (std::string_view rest = job.text; !rest.empty();) {
    std::size_t length = 1;
    if (rest[0] == '#') {
      length = std::min(rest.find('\n'), rest.size());
    } else if (rest[0] == '"' || rest[0] == '\'') {
      length = quoted_length(rest);
      job.check_encoding(rest.substr(0, length));
      plain += rest.substr(0, length);
    } else if (static_cast<unsigned char>(rest[0]) < 0x80) {
      plain += rest[0];
    } else if (length = unicode_space_length(rest); length > 0) {
      plain += ' ';
    } else {
      job.check_encoding(rest.substr(0, rest.find_first_of("#\n")));
      job.refuse(job.line_of(rest), quote(rest.substr(0, character_length(rest))) +
                                        " can stand only in a string or a comment");
    }
    rest.remove_prefix(length);
  }
  return plain;
}

}  // namespace

Entry parse_toml(std::string_view text, const std::string& file) {
  const JobText job{text, file};
  try {
    Entry root =
        convert(toml::parse(plain_toml(job)), "", std::make_shared<const std::string>(file));
    root.line = 0;
    return root;
  } catch (const toml::parse_error& error) {
    job.refuse(error.source().begin.line, error.description());
  }
}

}  // namespace dcsweep
