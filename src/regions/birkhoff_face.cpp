#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/aligned.hpp"
#include "numeric/kernels.hpp"
#include "numeric/parallel.hpp"
#include "regions/face.hpp"

namespace dcsweep {
namespace {

/// With fewer, a pass over the matrix is over before another thread has begun.
constexpr std::size_t kColumnsForThreads = 300;

/// The free entries are the edges of a bipartite graph. Projecting subtracts u_i + v_j from entry
/// (i, j) so that rows and columns sum to zero. With u eliminated, v solves M v = b for
///
///   M = diag(column degrees) - sum over rows of s s' / |s|,   s = the row's indicator vector.
///
/// M is a Laplacian, so one column of each component is grounded. Its inverse is kept: losing an
/// edge changes M by rank one.
class BirkhoffFace final : public Face {
 public:
  BirkhoffFace(std::size_t n, const Point& x) {
    collect_edges(static_cast<std::uint32_t>(n), x);
    assemble();
    ground_components();
    invert();
  }

  void project(Span d) override {
    std::ranges::fill(b_, 0.0);
    for_each_row([&](std::size_t begin, std::size_t end, double share) {
      const double mean = share * std::accumulate(&d[begin], d.data() + end, 0.0);
      for (std::size_t k = begin; k < end; ++k) b_[column_[k]] += d[k] -= mean;
    });
    for_each_stripe([&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) v_[j] = dot(row_of(matrix_, j, stride_), b_);
    });
    for_each_row([&](std::size_t begin, std::size_t end, double share) {
      double sum = 0;
      for (std::size_t k = begin; k < end; ++k) sum += v_[column_[k]];
      for (std::size_t k = begin; k < end; ++k) d[k] -= v_[column_[k]] - share * sum;
    });
  }

  Obstacle first_obstacle(ConstSpan x, ConstSpan d) const override {
    // An edge on no cycle cannot move; what rounding leaves of its direction must not block.
    const double noise = -1e-11 * std::sqrt(dot(d, d));
    Obstacle first;
    for (std::size_t k = 0; k < d.size(); ++k) {
      if (x[k] + first.step * std::min(d[k], noise) < 0 && d[k] < noise) {
        first = {std::max(-x[k] / d[k], 0.0), k, 0};
      }
    }
    return first;
  }

  /// M loses w w' |s| / (|s| - 1), with w = e_j - s / |s|.
  bool shrink(const Obstacle& obstacle) override {
    const std::size_t edge = obstacle.entry;
    const auto next_row = std::upper_bound(first_.begin(), first_.end(), edge);
    const std::size_t begin = next_row[-1];
    const std::size_t end = *next_row;
    const double share = 1 / static_cast<double>(end - begin);
    const auto w = [&](std::size_t k) { return (k == edge ? 1 : 0) - share; };
    summands_.clear();
    for (std::size_t k = begin; k < end; ++k) {
      summands_.push_back({w(k), &matrix_[column_[k] * stride_]});
    }
    combine(summands_, v_);
    double pivot = 1 - share;
    for (std::size_t k = begin; k < end; ++k) pivot -= w(k) * v_[column_[k]];
    if (pivot < 1e-8) return false;
    add_square_of_v(1 / pivot);

    coordinates_.erase(coordinates_.begin() + edge);
    column_.erase(column_.begin() + edge);
    std::for_each(next_row, first_.end(), [](std::size_t& first) { --first; });
    return true;
  }

 private:
  template <class Body>
  void for_each_row(const Body& body) const {
    for (std::size_t i = 0; i + 1 < first_.size(); ++i) {
      body(first_[i], first_[i + 1], 1 / static_cast<double>(first_[i + 1] - first_[i]));
    }
  }

  /// Of the matrix.
  template <class Body>
  void for_each_stripe(const Body& body) const {
    for_stripes(m_ < kColumnsForThreads ? 1 : most_threads_for(m_), m_, body);
  }

  void add_square_of_v(double factor) {
    for_each_stripe([&](std::size_t begin, std::size_t end) {
      add_outer_product(factor, {&v_[begin], end - begin}, v_,
                        Span(matrix_).subspan(begin * stride_));
    });
  }

  /// Leaves out the rows with a single entry, and numbers the columns that remain.
  void collect_edges(std::uint32_t n, const Point& x) {
    std::vector<std::uint32_t> support;
    std::ranges::copy_if(x.support(), std::back_inserter(support),
                         [&](std::uint32_t entry) { return x.values()[entry] > 0; });
    std::ranges::sort(support);
    std::vector<int> number(n, -1);
    for (auto begin = support.begin(); begin != support.end();) {
      const std::uint32_t row_start = *begin / n * n;
      const auto end = std::lower_bound(begin, support.end(), row_start + n);
      if (end - begin > 1) {
        first_.push_back(coordinates_.size());
        for (auto entry = begin; entry != end; ++entry) {
          int& j = number[*entry - row_start];
          if (j < 0) j = static_cast<int>(m_++);
          coordinates_.push_back(*entry);
          column_.push_back(j);
        }
      }
      begin = end;
    }
    first_.push_back(coordinates_.size());
  }

  void assemble() {
    stride_ = (m_ + 7) / 8 * 8;
    matrix_.resize(m_ * stride_);
    b_.resize(stride_);
    v_.resize(stride_);
    for_each_row([&](std::size_t begin, std::size_t end, double share) {
      for (std::size_t k = begin; k < end; ++k) {
        double* row = &matrix_[column_[k] * stride_];
        row[column_[k]] += 1;
        for (std::size_t l = begin; l < end; ++l) row[column_[l]] -= share;
      }
    });
  }

  void ground_components() {
    std::vector<std::size_t> parent(m_);
    std::iota(parent.begin(), parent.end(), 0);
    const auto root = [&](std::size_t j) {
      while (parent[j] != j) j = parent[j] = parent[parent[j]];
      return j;
    };
    for_each_row([&](std::size_t begin, std::size_t end, double) {
      const std::size_t joined = root(column_[begin]);
      for (std::size_t k = begin + 1; k < end; ++k) parent[root(column_[k])] = joined;
    });
    for (std::size_t j = 0; j < m_; ++j) matrix_[j * stride_ + j] += parent[j] == j ? 1 : 0;
  }

  /// By symmetric sweeps, which need no pivoting as M is definite and which skip its zeros.
  void invert() {
    for (std::size_t j = 0; j < m_; ++j) {
      const Span row = mutable_row(matrix_, j, stride_);
      const double inverse = 1 / row[j];
      std::ranges::copy(row, v_.begin());
      add_square_of_v(-inverse);
      for (std::size_t i = 0; i < m_; ++i) row[i] = matrix_[i * stride_ + j] = inverse * v_[i];
      row[j] = -inverse;
    }
    scale(-1, matrix_);
  }

  /// Each edge's column, and each row's first edge.
  std::vector<std::size_t> column_;
  std::vector<std::size_t> first_;
  std::size_t m_ = 0;
  std::size_t stride_ = 0;
  AlignedVector matrix_;
  AlignedVector b_;
  AlignedVector v_;
  std::vector<Summand> summands_;
};

}  // namespace

std::unique_ptr<Face> make_birkhoff_face(std::size_t n, const Point& x) {
  return std::make_unique<BirkhoffFace>(n, x);
}

}  // namespace dcsweep
