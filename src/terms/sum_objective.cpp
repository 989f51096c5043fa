#include "terms/sum_objective.hpp"

#include <array>
#include <utility>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

class SumObjective final : public Objective {
 public:
  SumObjective(std::unique_ptr<Objective> first, std::unique_ptr<Objective> second)
      : Objective(first->point().size()), parts_{std::move(first), std::move(second)} {
    abilities_.convex = parts_[0]->abilities().convex && parts_[1]->abilities().convex;
  }

  void move_to(ConstSpan x) override {
    for (const auto& part : parts_) part->move_to(x);
    gather();
  }

  void linearize() override {
    for (const auto& part : parts_) part->linearize();
    gather();
  }

  void aim(const Direction& direction) override {
    // The first's slope is what is left, so that the two sum to the accurate one that was given.
    Direction own = direction;
    const ConstSpan gradient = parts_[1]->gradient();
    own.slope = dot(*direction.sparse, gradient) + direction.of_point * dot(x_, gradient);
    parts_[1]->aim(own);
    own.slope = direction.slope - own.slope;
    parts_[0]->aim(own);
  }

  double slope(double step) override { return parts_[0]->slope(step) + parts_[1]->slope(step); }
  double change(double step) override { return parts_[0]->change(step) + parts_[1]->change(step); }

  void advance(double step) override {
    for (const auto& part : parts_) part->advance(step);
    gather();
  }

  void land_on(ConstSpan y) override {
    for (const auto& part : parts_) part->land_on(y);
    gather();
  }

  std::function<double(double)> ray(ConstSpan d) override {
    return [a = parts_[0]->ray(d), b = parts_[1]->ray(d)](double t) { return a(t) + b(t); };
  }

  void audit(Survey& survey, bool thorough) override {
    for (const auto& part : parts_) part->audit(survey, thorough);
  }

  bool finds_kink(const Atom& vertex) override {
    return parts_[0]->finds_kink(vertex) || parts_[1]->finds_kink(vertex);
  }

  void transfer(Archive& archive) override {
    Objective::transfer(archive);
    archive(*parts_[0], *parts_[1]);
  }

 private:
  void gather() {
    x_.assign(parts_[1]->point());
    value_ = parts_[0]->value() + parts_[1]->value();
    combine(std::array<Summand, 2>{{{1, parts_[0]->gradient().data()},
                                    {1, parts_[1]->gradient().data()}}},
            gradient_);
  }

  std::array<std::unique_ptr<Objective>, 2> parts_;
};

}  // namespace

std::unique_ptr<Objective> make_sum_objective(std::unique_ptr<Objective> first,
                                              std::unique_ptr<Objective> second) {
  return std::make_unique<SumObjective>(std::move(first), std::move(second));
}

}  // namespace dcsweep
