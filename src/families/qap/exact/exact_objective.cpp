#include "families/qap/exact/exact_objective.hpp"

#include <algorithm>
#include <utility>

#include "families/qap/exact/vertex_images.hpp"
#include "numeric/archive.hpp"

namespace dcsweep {
namespace {

/// Linearizing takes a product in doubles, which costs as much as several steps. So the first steps
/// of a subproblem also keep Qx up to date, for as long as that costs less than the product.
class ExactObjective final : public QuadraticObjective {
 public:
  ExactObjective(std::unique_ptr<Hessians> hessians, const WholeCross& cross,
                 const WholeSquares* squares)
      : QuadraticObjective(std::move(hessians), cross.n * cross.n,
                           squares != nullptr ? Split::own : Split::none),
        n_(cross.n),
        images_(cross, squares, abilities_.most_threads),
        qx_(squares != nullptr ? n_ * n_ : 0),
        stripe_sums_(cross.stride / kStripe) {
    abilities_.linearizes_afresh = false;
    merge_fx_into_gradient();
  }

  void move_to(ConstSpan x) override {
    steps_left_ = kLost;
    QuadraticObjective::move_to(x);
  }

  void aim(const Direction& direction) override {
    if (!find_images(direction)) {
      model_d_ = phi_d_ = {};
      QuadraticObjective::aim(direction);
      return;
    }
    const Atom& sparse = *direction.sparse;
    const double along_sparse = sum_terms(
        sparse.size(), [&](std::size_t k) { return sparse.at(k) * model_d_[sparse.index[k]]; });
    set_aim(direction,
            along_sparse + (direction.of_point != 0 ? direction.of_point * along_x() : 0));
  }

  void advance(double step) override {
    steps_left_ = phi_d_.plus != nullptr ? std::max(steps_left_ - 1, kLost) : kLost;
    if (model_d_.plus == nullptr) {
      QuadraticObjective::advance(step);
      return;
    }
    for_each_share([&](std::size_t begin, std::size_t end) {
      add_whole_sum(step, model_d_, begin, end, fx_.data(), gradient_.data());
      if (steps_left_ != kLost) add_whole_sum(step, phi_d_, begin, end, qx_.data(), nullptr);
    });
    move_point(step);
  }

  void transfer(Archive& archive) override {
    QuadraticObjective::transfer(archive);
    if (archive.layout() >= Archive::kLayoutWithQx) archive(qx_, steps_left_);
  }

 private:
  static constexpr int kLost = -1;

  bool is_permutation(const Atom& atom) const {
    if (atom.size() != n_) return false;
    return atom.value.empty() || std::ranges::count(atom.value, 1.0) == std::ssize(atom.value);
  }

  /// False unless the direction is a permutation and one thing more: another, the point, or an atom
  /// that has its image.
  bool find_images(const Direction& d) {
    const Atom* plus = d.plus != nullptr || d.minus != nullptr ? d.plus : d.sparse;
    const bool has_plus = plus != nullptr && is_permutation(*plus);
    const bool has_minus = d.minus != nullptr && is_permutation(*d.minus);
    const Atom* first = has_plus ? plus : has_minus ? d.minus : nullptr;
    const Atom* other = has_plus ? d.minus : plus;
    if (first == nullptr || (other != nullptr) == (d.of_point != 0)) return false;
    const bool has_two = has_plus && has_minus;
    if (other != nullptr && !has_two && other->image.empty()) return false;

    const double sign = has_plus ? 1 : -1;
    const VertexImages::Image image = images_.of(*first, first != d.sparse);
    const VertexImages::Image second = has_two ? images_.of(*other, true) : VertexImages::Image{};
    phi_d_ = {sign, image.phi, second.phi};
    model_d_ = abilities_.convex ? WholeSum{sign / 2, image.twice_f, second.twice_f} : phi_d_;
    if (other == nullptr) {
      model_d_.dense_factor = phi_d_.dense_factor = d.of_point;
      model_d_.dense = fx_.data();
      phi_d_.dense = qx_.data();
    } else if (!has_two) {
      model_d_.dense_factor = -sign;
      model_d_.dense = other->image.data();
    }
    if (!abilities_.convex || (other != nullptr && !has_two)) phi_d_ = {};
    return true;
  }

  double along_x() {
    const ConstSpan x = point();
    if (!x_.is_dense()) {
      const std::span<const std::uint32_t> support = x_.support();
      return sum_terms(support.size(),
                       [&](std::size_t k) { return x[support[k]] * model_d_[support[k]]; });
    }
    for_stripes(abilities_.most_threads, n_, [&](std::size_t begin, std::size_t end) {
      stripe_sums_[begin / kStripe] = dot_whole_sum(model_d_, begin * n_, end * n_, x.data());
    });
    return sum_terms(stripe_sums_.size(), [&](std::size_t k) { return stripe_sums_[k]; });
  }

  void apply_model_to_point(const Atom& x, Span out) override {
    if (!is_permutation(x)) return QuadraticObjective::apply_model_to_point(x, out);
    const VertexImages::Image image = images_.of(x, false);
    widen(abilities_.convex ? image.twice_f : image.phi, abilities_.convex ? 0.5 : 1, out);
  }

  void apply_phi_to_point(const Atom& x, Span out) override {
    if (!abilities_.convex) return copy(fx_, out);
    if (is_permutation(x)) {
      widen(images_.of(x, false).phi, 1, qx_);
    } else if (steps_left_ == kLost) {
      QuadraticObjective::apply_phi_to_point(x, qx_);
    }
    copy(qx_, out);
    steps_left_ = static_cast<int>(n_ / 24);
  }

  void copy(ConstSpan from, Span out) const {
    if (from.data() == out.data()) return;
    for_each_share([&](std::size_t begin, std::size_t end) {
      std::copy(&from[begin], from.data() + end, &out[begin]);
    });
  }

  void widen(const std::int32_t* image, double factor, Span out) const {
    for_each_share([&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) out[i] = factor * image[i];
    });
  }

  std::size_t n_;
  VertexImages images_;
  /// The direction times the model's Hessian, and times Q; without `plus` where they are not known.
  WholeSum model_d_;
  WholeSum phi_d_;
  AlignedVector qx_;
  /// How many more steps qx_ follows.
  int steps_left_ = kLost;
  std::vector<double> stripe_sums_;
};

}  // namespace

std::unique_ptr<Objective> make_exact_objective(std::unique_ptr<Hessians> hessians,
                                                const WholeCross& cross,
                                                const WholeSquares* squares) {
  return std::make_unique<ExactObjective>(std::move(hessians), cross, squares);
}

}  // namespace dcsweep
