// The Hessian of a QAP's phi on a few of its coordinates, as on a face.
#pragma once

#include "families/qap/qap_terms.hpp"
#include "families/qap/sparse_rows.hpp"

namespace dcsweep {

/// For m coordinates in a rows this takes 2am products: it forms D R a stripe of columns at a time,
/// and then only the wanted entries of L (D R). Threads share the stripes.
class RestrictedHessian {
 public:
  /// `phi` must outlive it.
  RestrictedHessian(const CrossTerms& phi, std::size_t most_threads);

  /// As Hessians::apply_phi_on().
  void apply(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out);

 private:
  /// A coordinate: its place in d, and its row and column among those in use.
  struct Entry {
    std::uint32_t place;
    std::uint32_t row;
    std::uint32_t column;
  };

  /// One term, on the rows and columns in use.
  struct Part {
    AlignedVector left;
    AlignedVector right_strips;
  };

  struct alignas(64) Scratch {
    AlignedVector strip;
    AlignedVector columns;
  };

  /// False if the parts do not suit the coordinates.
  bool sort_entries(std::span<const std::uint32_t> coordinates);
  /// A descent keeps to its rows and columns, so this is due once for each.
  void cut_out_parts(std::span<const std::uint32_t> coordinates);
  void apply_stripe(std::size_t stripe, Scratch& scratch);

  const CrossTerms& phi_;
  std::size_t n_;
  std::vector<std::uint32_t> rows_;
  std::vector<std::uint32_t> columns_;
  /// Each column's place in `columns_`, or -1.
  std::vector<int> column_places_;
  std::vector<Part> parts_;
  std::size_t stride_ = 0;

  std::vector<std::uint32_t> index_;
  SparseRows d_;
  /// By stripes of columns, with each one's results.
  std::vector<std::vector<Entry>> entries_;
  std::vector<std::vector<double>> sums_;
  std::vector<Scratch> scratch_;
};

}  // namespace dcsweep
