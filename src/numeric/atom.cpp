#include "numeric/atom.hpp"

#include <algorithm>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {

void Atom::assign(ConstSpan dense) {
  clear();
  for_each_non_zero(dense, [&](std::size_t i) { push(i, dense[i]); });
}

void Atom::transfer(Archive& archive) { archive(index, value, image); }

bool same_point(const Atom& a, const Atom& b) {
  if (a.index != b.index) return false;
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (a.at(k) != b.at(k)) return false;
  }
  return true;
}

double dot(const Atom& atom, ConstSpan dense) {
  const std::uint32_t* index = atom.index.data();
  if (atom.value.empty()) {
    return sum_terms(atom.size(), [&](std::size_t k) { return dense[index[k]]; });
  }
  // A vertex of a box may fill every coordinate, and then needs no gathers.
  if (atom.size() == dense.size()) {
    return sum_terms(atom.size(), [&](std::size_t k) { return atom.value[k] * dense[k]; });
  }
  return sum_terms(atom.size(), [&](std::size_t k) { return atom.value[k] * dense[index[k]]; });
}

void add_scaled(double factor, const Atom& atom, Span dense) {
  if (atom.value.size() == dense.size()) {
    for (std::size_t k = 0; k < dense.size(); ++k) dense[k] += factor * atom.value[k];
    return;
  }
  for (std::size_t k = 0; k < atom.size(); ++k) dense[atom.index[k]] += factor * atom.at(k);
}

void subtract(const Atom* plus, const Atom* minus, Atom& out) {
  const std::size_t plus_size = plus != nullptr ? plus->size() : 0;
  const std::size_t minus_size = minus != nullptr ? minus->size() : 0;
  out.clear();
  std::size_t p = 0;
  std::size_t m = 0;
  if (plus_size > 0 && minus_size > 0 && plus->value.empty() && minus->value.empty()) {
    // Where two permutations agree cannot be predicted, so this does not branch on it.
    out.index.resize(plus_size + minus_size);
    out.value.resize(plus_size + minus_size);
    std::size_t count = 0;
    while (p < plus_size && m < minus_size) {
      const std::uint32_t i = plus->index[p];
      const std::uint32_t j = minus->index[m];
      out.index[count] = std::min(i, j);
      out.value[count] = 2 * static_cast<int>(i < j) - 1;
      count += static_cast<std::size_t>(i != j);
      p += static_cast<std::size_t>(i <= j);
      m += static_cast<std::size_t>(j <= i);
    }
    out.index.resize(count);
    out.value.resize(count);
  }
  while (p < plus_size || m < minus_size) {
    const std::uint32_t i = p < plus_size ? plus->index[p] : UINT32_MAX;
    const std::uint32_t j = m < minus_size ? minus->index[m] : UINT32_MAX;
    double difference = 0;
    if (i <= j) difference += plus->at(p++);
    if (j <= i) difference -= minus->at(m++);
    if (difference != 0) out.push(i < j ? i : j, difference);
  }
}

std::vector<double> to_dense(const Atom& atom, std::size_t dimension) {
  std::vector<double> dense(dimension);
  add_scaled(1, atom, dense);
  return dense;
}

}  // namespace dcsweep
