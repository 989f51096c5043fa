#include "job/grid.hpp"

#include <algorithm>

#include "base/definition.hpp"
#include "base/text.hpp"
#include "job/entry.hpp"

namespace dcsweep {
namespace {

std::string escaped_word(const std::string& word) {
  return replace_all(replace_all(replace_all(word, "%", "%25"), " ", "%20"), "=", "%3D");
}

std::string unescaped_word(std::string_view word) {
  return replace_all(replace_all(replace_all(word, "%3D", "="), "%20", " "), "%25", "%");
}

}  // namespace

Axis read_axis(const Entry& entry, const std::function<Value(const std::string&)>& parse) {
  Axis axis{entry.key, {}, entry.kind == Entry::Kind::list};
  for (const Entry& item : entry.items()) {
    axis.values.push_back(item.here([&, &text = item.label()] { return parse(text); }));
  }
  return axis;
}

void Grid::set(Axis axis) {
  std::erase_if(axes_, [&](const Axis& other) { return other.key == axis.key; });
  const auto place = std::ranges::lower_bound(axes_, axis.key, {}, &Axis::key);
  axes_.insert(place, std::move(axis));
}

double Grid::size() const {
  double points = 1;
  for (const Axis& axis : axes_) points *= static_cast<double>(axis.values.size());
  return points;
}

std::string Grid::label(std::uint64_t point) const {
  Settings swept;
  visit_point(point, [&](const Axis& axis, const Value& value) {
    if (axis.swept) swept[axis.key] = value;
  });
  return settings_text(swept);
}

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

}  // namespace dcsweep
