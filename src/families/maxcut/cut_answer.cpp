#include "families/maxcut/cut_answer.hpp"

#include <algorithm>
#include <utility>

#include "families/common/graphs.hpp"
#include "families/common/matrices.hpp"
#include "families/maxcut/cut_search.hpp"
#include "numeric/exact_sum.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

class CutAnswer final : public VertexSet {
 public:
  CutAnswer(CsrMatrix weights, std::vector<std::string> names)
      : VertexSet(std::move(names)), weights_(std::move(weights)), search_(weights_) {}

  Candidate round(ConstSpan x, ConstSpan /*gradient*/) const override { return side_of_first(x); }

  double value(const Candidate& candidate) const override {
    const std::vector<char> inside = marks_of(candidate.items, weights_.rows);
    ExactSum weight;
    for (const int i : candidate.items) {
      for (int k = weights_.starts[i]; k < weights_.starts[i + 1]; ++k) {
        if (inside[weights_.indices[k]] == 0) weight.add(weights_.values[k]);
      }
    }
    return weight.value();
  }

  Candidate polish(Candidate candidate, const std::function<bool()>& out_of_time) const override {
    return side_of_first(search_.improve(signs_of(candidate), out_of_time));
  }

  /// With a connected patch left undecided. Near the centre of the box, a method follows the
  /// Hessian's lowest eigenvectors; most vertices of the box lie next to a poor local minimum.
  std::vector<double> perturb(const Candidate* candidate, Random& random) const override {
    const auto undecided = [&] { return (random.below(1024) - 511.5) / 65536; };
    const int n = weights_.rows;
    if (candidate == nullptr) {
      std::vector<double> x(n);
      std::ranges::generate(x, undecided);
      return x;
    }
    std::vector<double> x = signs_of(*candidate);
    const int size = 1 + random.below(std::min(n, 200));
    std::vector<int> patch{random.below(n)};
    x[patch[0]] = undecided();
    for (std::size_t next = 0; next < patch.size(); ++next) {
      for (const int j : columns_of(weights_, patch[next])) {
        if (std::ssize(patch) == size) return x;
        if (x[j] != 1 && x[j] != -1) continue;
        x[j] = undecided();
        patch.push_back(j);
      }
    }
    return x;
  }

  Tactics tactics() const override { return {30, "PDCAE", 10}; }

 private:
  static Candidate side_of_first(ConstSpan x) {
    Candidate side;
    for (int i = 0; i < std::ssize(x); ++i) {
      if ((x[i] < 0) == (x[0] < 0)) side.items.push_back(i);
    }
    return side;
  }

  std::vector<double> signs_of(const Candidate& side) const {
    std::vector<double> signs(weights_.rows, -1);
    for (const int i : side.items) signs[i] = 1;
    return signs;
  }

  CsrMatrix weights_;
  CutSearch search_;
};

}  // namespace

std::unique_ptr<Discrete> make_cut_answer(CsrMatrix weights, std::vector<std::string> names) {
  return std::make_unique<CutAnswer>(std::move(weights), std::move(names));
}

}  // namespace dcsweep
