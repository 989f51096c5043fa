#include "job/entry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep {

std::string Entry::locate(std::string_view message) const {
  if (line == 0) return fmt::format("{}: {}", *file, message);
  return fmt::format("{}, line {}: {}: {}", *file, line, key, message);
}

void Entry::refuse(std::string_view message) const { throw InputError(locate(message)); }

const std::string& Entry::text() const {
  if (kind == Kind::value) return value;
  refuse(kind == Kind::list ? "expected one value, not a list" : "expected one value, not a table");
}

const std::string& Entry::label() const {
  if (trim(text()).empty()) refuse("this is empty");
  if (has_control_character(value)) {
    refuse(quote(value) + " holds a control character; for a backslash, use 'single quotes'");
  }
  return value;
}

std::string Entry::choice(std::span<const std::string> known) const {
  const std::string word = to_lower(trim(text()));
  const auto found = std::ranges::find(known, word, to_lower);
  if (found != known.end()) return *found;
  refuse(fmt::format("{} is unknown here; {}", quote(value), suggest(word, known)));
}

double Entry::number() const {
  return here([&digits = text()] { return parse_number(digits); });
}

std::int64_t Entry::count(std::int64_t least, std::int64_t most) const {
  return here([&, &digits = text()] { return parse_count(digits, least, most); });
}

double Entry::duration() const {
  return here([&words = text()] { return parse_duration(words); });
}

std::span<const Entry> Entry::items() const {
  if (kind != Kind::list) return {this, 1};
  if (children.empty()) refuse("the list is empty");
  return children;
}

void Entry::allow_keys(const std::vector<std::string>& known) const {
  if (kind != Kind::table) refuse(fmt::format("expected a table, with keys such as {}", known[0]));
  for (const Entry& child : children) {
    if (std::ranges::count(known, child.key) > 0) continue;
    const bool misplaced =
        child.key == "store" || child.key == "variants" || child.key == "best_known";
    child.refuse(fmt::format(
        "unknown key{}; {}", key.empty() ? "" : " in [" + key + "]",
        misplaced ? "move it above the first [table] of the file" : suggest(child.key, known)));
  }
}

const Entry* Entry::find(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &Entry::key);
  return found == children.end() ? nullptr : &*found;
}

const Entry& Entry::require(std::string_view name, std::string_view example) const {
  if (const Entry* found = find(name)) return *found;
  refuse(fmt::format("'{}' is missing; add, for example, {}", name, example));
}

}  // namespace dcsweep
