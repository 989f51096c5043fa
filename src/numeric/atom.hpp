// Sparse vectors: vertices, other points of an active set, and their differences.
#pragma once

#include <cstdint>
#include <vector>

#include "numeric/span.hpp"

namespace dcsweep {

class Archive;

struct Atom {
  /// The non-zero coordinates, ascending.
  std::vector<std::uint32_t> index;
  /// Their values; empty means all ones, so that a permutation costs four bytes a row.
  std::vector<double> value;
  /// For a point with many non-zeros, the objective may keep its Hessian times the point here.
  std::vector<double> image;

  std::size_t size() const { return index.size(); }
  double at(std::size_t k) const { return value.empty() ? 1.0 : value[k]; }

  void clear() {
    index.clear();
    value.clear();
  }

  void push(std::size_t i, double v) {
    index.push_back(static_cast<std::uint32_t>(i));
    value.push_back(v);
  }

  void reserve(std::size_t count) {
    index.reserve(count);
    value.reserve(count);
  }

  /// Takes the non-zeros of `dense`.
  void assign(ConstSpan dense);

  void transfer(Archive& archive);
};

/// Compares the vectors, whichever way their values are stored.
bool same_point(const Atom& a, const Atom& b);

/// Equal atoms give equal bits.
double dot(const Atom& atom, ConstSpan dense);

/// dense += factor * atom
void add_scaled(double factor, const Atom& atom, Span dense);

/// out = plus - minus, without the entries that cancel. A null atom stands for zero.
void subtract(const Atom* plus, const Atom* minus, Atom& out);

std::vector<double> to_dense(const Atom& atom, std::size_t dimension);

}  // namespace dcsweep
