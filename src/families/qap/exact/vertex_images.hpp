// The images of permutations under a QAP's Hessians, in exact integers.
#pragma once

#include <memory>

#include "families/qap/exact/whole_kernels.hpp"
#include "families/qap/exact/whole_numbers.hpp"
#include "numeric/atom.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {

/// Keeps the latest images, and gets a new one from the nearest of them by a product over the rows
/// that differ. As nothing is rounded, what it happens to keep never shows in a result.
class VertexImages {
 public:
  /// Q P, and 2 F P unless there are no squares.
  struct Image {
    const std::int32_t* phi;
    const std::int32_t* twice_f;
  };

  /// The data must outlive it.
  VertexImages(const WholeCross& cross, const WholeSquares* squares, std::size_t most_threads);

  /// The image lasts through the next call. `is_old` tells that the permutation was met before:
  /// having lost it is then a reason to keep more.
  Image of(const Atom& permutation, bool is_old);

 private:
  struct Kept {
    std::uint32_t hash;
    std::uint32_t slot;
  };

  struct alignas(64) Scratch {
    AlignedArray<std::int32_t> left;
    AlignedArray<std::int32_t> right;
    AlignedArray<std::int32_t> product;
  };

  std::span<std::uint32_t> entries_in(std::size_t slot) { return {&entries_[slot * n_], n_}; }
  std::int32_t* phi_in(std::size_t slot) { return &images_[slot * slot_size_]; }
  std::int32_t* twice_f_in(std::size_t slot) { return phi_in(slot) + slot_size_ / 2; }

  /// Among the latest, but for the one that is about to go.
  std::optional<std::size_t> nearest_to(std::span<const std::uint32_t> entries);
  void compute(std::size_t slot, std::optional<std::size_t> base);
  void list_differences(std::size_t slot, std::optional<std::size_t> base);
  void add_product(Share share, std::size_t column, const std::int32_t* base, std::int32_t* out);
  void add_squares(std::size_t slot);

  const WholeCross& cross_;
  const WholeSquares* squares_;
  std::size_t n_;
  std::size_t slot_size_;
  std::size_t most_slots_;
  /// The latest first.
  std::vector<Kept> kept_;
  /// These are not cleared, so that a slot takes no memory before it is used.
  UnclearedArray<std::uint32_t> entries_;
  UnclearedArray<std::int32_t> images_;

  /// The product at hand: its columns of the L, and their rows of D R.
  std::vector<std::uint32_t> inner_;
  std::vector<RowDifference> rows_;
  std::vector<std::int16_t> zeros_;
  std::vector<std::uint32_t> row_of_column_;
  std::vector<Scratch> scratch_;
};

}  // namespace dcsweep
