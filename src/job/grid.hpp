// Keys with several values, and every combination of them.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "base/settings_text.hpp"

namespace dcsweep {

struct Entry;

struct Axis {
  std::string key;
  std::vector<Value> values;
  /// Whether the job wrote a list, even one of a single value.
  bool swept = false;
};

/// An axis for a value or a list. An InputError from `parse` gets the item's place.
Axis read_axis(const Entry& entry, const std::function<Value(const std::string& text)>& parse);

/// Points are numbered, and never listed, so a grid takes only as much memory as its axes.
class Grid {
 public:
  Grid() = default;
  explicit Grid(std::vector<Axis> axes) : axes_(std::move(axes)) {}

  /// Takes the place of any axis with the same key.
  void set(Axis axis);

  /// By key, so that the order of a job's lines decides nothing.
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  /// As a double, since it may exceed any integer until the job's limit is checked.
  [[nodiscard]] double size() const;

  /// Calls visit(axis, value) for each axis. The first axis varies fastest.
  void visit_point(std::uint64_t point, const auto& visit) const {
    for (const Axis& axis : axes_) {
      visit(axis, axis.values[point % axis.values.size()]);
      point /= axis.values.size();
    }
  }

  /// The swept values, as settings_text() writes them.
  [[nodiscard]] std::string label(std::uint64_t point) const;

 private:
  std::vector<Axis> axes_;
};

}  // namespace dcsweep
