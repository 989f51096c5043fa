// Lists without repeats, whose entries other tables refer to by index.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace dcsweep {

template <class Value>
class Numbering {
 public:
  Numbering() = default;
  explicit Numbering(std::vector<Value> values) : values_(std::move(values)) {
    for (std::size_t k = 0; k < values_.size(); ++k) numbers_.emplace(values_[k], k);
  }

  /// Appends the value if it is new.
  std::int64_t number(const Value& value) {
    const auto [entry, added] = numbers_.emplace(value, values_.size());
    if (added) values_.push_back(value);
    return entry->second;
  }

  [[nodiscard]] const std::vector<Value>& values() const { return values_; }
  [[nodiscard]] bool contains(std::int64_t number) const {
    return number >= 0 && number < std::ssize(values_);
  }

 private:
  std::vector<Value> values_;
  std::map<Value, std::int64_t> numbers_;
};

}  // namespace dcsweep
