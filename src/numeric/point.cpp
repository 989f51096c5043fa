#include "numeric/point.hpp"

#include <algorithm>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {

Point::Point(std::size_t dimension) : values_(dimension), listed_(dimension) {
  support_.reserve(dimension);
}

void Point::assign(ConstSpan values) {
  const bool is_own = values.data() == values_.data();
  for (const std::uint32_t i : support_) {
    listed_[i] = 0;
    if (!is_own) values_[i] = 0;
  }
  support_.clear();
  for_each_non_zero(values, [&](std::size_t i) {
    values_[i] = values[i];
    listed_[i] = 1;
    support_.push_back(static_cast<std::uint32_t>(i));
  });
}

void Point::update(double factor, double step, const Atom& atom) {
  if (factor != 1 && is_dense()) {
    scale(factor, values_);
  } else if (factor != 1) {
    for (const std::uint32_t i : support_) values_[i] *= factor;
  }
  add_scaled(step, atom, values_);
  if (support_.size() == values_.size()) return;
  for (const std::uint32_t i : atom.index) {
    if (listed_[i] == 0) support_.push_back(i);
    listed_[i] = 1;
  }
}

void Point::compact(Atom& atom) {
  std::erase_if(support_, [&](std::uint32_t i) {
    listed_[i] = static_cast<char>(values_[i] != 0);
    return values_[i] == 0;
  });
  if (!std::ranges::is_sorted(support_)) std::ranges::sort(support_);
  atom.clear();
  for (const std::uint32_t i : support_) atom.push(i, values_[i]);
}

void Point::transfer(Archive& archive) { archive(values_, support_, listed_); }

double dot(const Point& x, ConstSpan dense) {
  if (x.is_dense()) return dot(x.values(), dense);
  const std::span<const std::uint32_t> support = x.support();
  return sum_terms(support.size(),
                   [&](std::size_t k) { return x.values()[support[k]] * dense[support[k]]; });
}

}  // namespace dcsweep
