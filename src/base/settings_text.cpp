#include "base/settings_text.hpp"

#include <utility>

#include "base/definition.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep {
namespace {

std::string escaped_word(const std::string& word) {
  return replace_all(replace_all(replace_all(word, "%", "%25"), " ", "%20"), "=", "%3D");
}

std::string unescaped_word(std::string_view word) {
  return replace_all(replace_all(replace_all(word, "%3D", "="), "%20", " "), "%25", "%");
}

}  // namespace

std::string settings_text(const Settings& settings) {
  std::string text;
  for (const auto& [key, value] : settings) {
    text = join_labels(std::move(text), escaped_word(key) + "=" + escaped_word(to_string(value)));
  }
  return text;
}

Settings parse_settings_text(std::string_view text) {
  Settings settings;
  for (const std::string_view word : split(text, ' ')) {
    const std::vector<std::string_view> sides = split(word, '=');
    if (sides.size() == 2) settings[unescaped_word(sides[0])] = unescaped_word(sides[1]);
  }
  return settings;
}

std::string join_labels(std::string first, const std::string& second) {
  if (!first.empty() && !second.empty()) first += ' ';
  return first += second;
}

std::vector<std::string_view> split_list(std::string_view text,
                                         const std::set<std::string>& known) {
  std::vector<std::string_view> items;
  const auto is_known = [&](std::string_view item) {
    return known.contains(to_lower(trim(item))) ||
           known.contains(to_lower(trim(item.substr(item.find('=') + 1))));
  };
  while (true) {
    // The first comma outside brackets, unless a known item reaches further.
    std::size_t end = text.npos;
    int depth = 0;
    for (std::size_t at = 0; at <= text.size(); ++at) {
      if (at < text.size() && text[at] != ',') {
        depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
      } else if ((end == text.npos && depth <= 0) || is_known(text.substr(0, at))) {
        end = at;
      }
    }
    items.push_back(text.substr(0, end));
    if (end >= text.size()) return items;
    text.remove_prefix(end + 1);
  }
}

}  // namespace dcsweep
