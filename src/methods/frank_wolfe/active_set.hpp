// A point as a convex combination of atoms.
#pragma once

#include <cstdint>
#include <vector>

#include "numeric/atom.hpp"

namespace dcsweep {

class ActiveSet {
 public:
  /// Which earlier combination it remembers, for slide() and leap(): the one with which the
  /// subproblem began, or the one from which it last leapt.
  enum class Origin : std::uint8_t { none, subproblem, last_leap };

  explicit ActiveSet(Origin origin) : origin_(origin) {}

  std::size_t size() const { return atoms_.size(); }
  const Atom& atom(std::size_t k) const { return atoms_.at(k); }
  ConstSpan weights() const { return weights_; }
  /// Ascending numbers that are never used again, by which others can follow the atoms.
  std::span<const std::uint64_t> serials() const { return serials_; }

  void restart(Atom atom);

  /// Sets scores() to each atom's inner product with `gradient`.
  void score(ConstSpan gradient);
  ConstSpan scores() const { return scores_; }
  /// The first atom of the least score, and of the greatest.
  std::size_t best() const { return best_; }
  std::size_t worst() const { return worst_; }

  /// The position of `vertex`, added with weight zero if it is new. `gradient` is the scored one.
  std::size_t find_or_add(const Atom& vertex, ConstSpan gradient);

  Span mutable_weights() { return weights_; }
  void drop_empty();

  /// The point, free of the rounding that steps leave in a running copy.
  void write_point(Span x);

  void begin_subproblem();
  /// Replaces the weights w by origin + t (w - origin).
  void slide(double t);
  /// The same, and w becomes the origin.
  void leap(double t);
  /// The largest t, up to `most`, that leaves no weight negative.
  double longest_slide(double most);

  void transfer(Archive& archive);

 private:
  void append(Atom atom, double origin_weight);
  void recall_retired();

  Origin origin_;
  std::vector<Atom> atoms_;
  std::vector<double> weights_;
  std::vector<double> scores_;
  std::vector<std::uint64_t> serials_;
  std::uint64_t next_serial_ = 0;
  std::size_t best_ = 0;
  std::size_t worst_ = 0;

  std::vector<double> origin_weights_;
  /// Atoms of the origin that were dropped since.
  std::vector<Atom> retired_;
  std::vector<double> retired_weights_;
};

}  // namespace dcsweep
