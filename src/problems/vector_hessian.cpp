#include "problems/vector_hessian.hpp"

#include <algorithm>
#include <utility>

namespace dcsweep {
namespace {

class VectorHessians final : public Hessians {
 public:
  explicit VectorHessians(const VectorMatrices& matrices) : matrices_(matrices) {
    summands_.reserve(matrices.q.size() + 3);
  }

  void apply_f(const Atom& d, std::span<const Summand> dense, Span out) override {
    summands_.assign(dense.begin(), dense.end());
    add_rows(matrices_.data.A, d, out);
  }

  void apply_phi(const Atom& d, Span out) override {
    summands_.clear();
    add_rows(matrices_.Q, d, out);
  }

  ConstSpan linear_term() const override { return matrices_.q; }

 private:
  void add_rows(ConstSpan matrix, const Atom& d, Span out) {
    for (std::size_t k = 0; k < d.size(); ++k) {
      summands_.push_back({d.at(k), row_of(matrix, d.index[k], out.size()).data()});
    }
    combine(summands_, out);
  }

  const VectorMatrices& matrices_;
  std::vector<Summand> summands_;
};

}  // namespace

VectorMatrices::VectorMatrices(VectorData source) : data(std::move(source)), Q(data.A), q(data.a) {
  add_scaled(-1, data.B, Q);
  add_scaled(-1, data.b, q);
}

std::unique_ptr<Hessians> make_vector_hessians(const VectorMatrices& matrices) {
  return std::make_unique<VectorHessians>(matrices);
}

}  // namespace dcsweep
