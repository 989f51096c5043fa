#include "job/grid.hpp"

#include <algorithm>

#include "job/entry.hpp"

namespace dcsweep {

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

}  // namespace dcsweep
