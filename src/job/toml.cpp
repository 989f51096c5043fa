// The only file that sees toml++.
#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "base/text.hpp"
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
    if (entry.value.find(kReplacementCharacter) != std::string::npos) {
      entry.refuse(quote(entry.value) + " is in an unknown encoding; save the file as UTF-8");
    }
  }
  return entry;
}

/// The slips that people make most, which the parser describes in its own terms.
const char* advice(std::string_view problem, std::string_view line) {
  const auto has = [](std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
  };
  if (has(problem, "utf-8") || has(line, kReplacementCharacter)) return "; save the file as UTF-8";
  if (has(line, "\u00A0")) return "; replace the no-break space with a plain one";
  if (has(line, "\u201C") || has(line, "\u2018")) return "; use straight quotes";
  if (has(line, "\\")) return "; write paths with /, or in 'single quotes'";
  if (has(problem, "representable")) return "; put a large seed in quotes";
  if (has(problem, "redefine") || has(line, "\"") || !has(line, "=")) return "";
  return R"(; names, paths and times need quotes, as in "10m")";
}

}  // namespace

Entry parse_toml(std::string_view text, const std::string& file) {
  try {
    Entry root = convert(toml::parse(text), "", std::make_shared<const std::string>(file));
    root.line = 0;
    return root;
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string_view line = trim(lines[number - 1]);
    throw InputError(fmt::format("{}, line {}: {} is not valid TOML ({}){}", file, number,
                                 quote(line), error.description(),
                                 advice(error.description(), line)));
  }
}

}  // namespace dcsweep
