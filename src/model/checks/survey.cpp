#include "model/checks/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// They come in opposite pairs: a constant, a ramp, and two scattered ones.
constexpr std::size_t kDirections = 8;

/// What single precision, or an iterative oracle, may leave of a score's terms.
constexpr double kScoreSlack = 1e-5;

double score_size(const Atom& atom, ConstSpan direction) {
  return sum_terms(atom.size(),
                   [&](std::size_t k) { return std::abs(atom.at(k) * direction[atom.index[k]]); });
}

}  // namespace

double scattered(std::size_t stream, std::size_t k) {
  std::uint64_t z = (k + 1) * 0x9e3779b97f4a7c15 + (stream + 1) * 0xd1b54a32d192ed03;
  for (int round = 0; round < 2; ++round) z = (z ^ (z >> 31)) * 0xbf58476d1ce4e5b9;
  return static_cast<double>(z >> 11) * 0x1p-53;
}

Survey::Survey(RegionMaker make_region, ConstSpan start)
    : make_region_(std::move(make_region)), start_(start) {}

void Survey::check_oracle() {
  const std::vector<Atom>& all = corners();
  for (std::size_t k = 1; k < all.size(); ++k) {
    const std::vector<double> c = direction(sources_[k - 1]);
    std::vector<double> scores;
    double size = 0;
    for (const Atom& vertex : std::span(all).subspan(1)) {
      scores.push_back(dot(vertex, c));
      size = std::max(size, score_size(vertex, c));
    }
    const auto [least, most] = std::ranges::minmax(scores);
    const double own = scores[k - 1];
    if (own - least > 1e-2 * (most - least) + kScoreSlack * size) {
      throw std::runtime_error(fmt::format(
          "the oracle {}: for one direction its vertex scores {:.6g}, and another of its vertices "
          "{:.6g}; it must give the point of the least <direction, x>",
          own == most ? "seems to maximise" : "does not minimise", own, least));
    }
    const std::vector<double> vertex = to_dense(all[k], start_.size());
    if (const double outside = distance_outside(region(), vertex); outside > 0) {
      throw std::runtime_error(fmt::format(
          "the oracle gave a vertex that its region's violation puts outside by {:.3g}", outside));
    }
  }
}

double Survey::start_outside_by() {
  if (region().features().membership) return distance_outside(region(), start_);
  // Only a direction that separates it can tell. Try the usual constraints: the sum, the least
  // and the greatest entry, and the 1-norm.
  const std::size_t n = start_.size();
  for (std::size_t k = 0; k < 2; ++k) separate(direction(k));
  const auto [least, most] = std::ranges::minmax_element(start_);
  for (const auto& [entry, sign] : {std::pair(least, 1.0), std::pair(most, -1.0)}) {
    std::vector<double> c(n);
    c[entry - start_.begin()] = sign;
    separate(c);
  }
  std::vector<double> c(n);
  std::ranges::transform(start_, c.begin(), [](double x) { return (x < 0) - (x > 0); });
  if (dot(c, c) > 0) separate(c);
  // Then Frank-Wolfe steps on the distance to it, from the origin's side.
  std::ranges::transform(start_, c.begin(), std::negate());
  for (int step = 0; step < 4 && dot(c, c) > 0; ++step) {
    std::vector<double> d = to_dense(separate(c), n);
    add_scaled(-1, start_, d);
    add_scaled(-1, c, d);
    if (dot(d, d) == 0) break;
    add_scaled(step == 0 ? 1 : std::clamp(-dot(c, d) / dot(d, d), 0.0, 1.0), d, c);
  }
  return outside_;
}

std::string Survey::non_finite_source() const {
  if (non_finite_value_ != nullptr && non_finite_gradient_ == nullptr) {
    return fmt::format("the value of {} is not finite", non_finite_value_);
  }
  if (non_finite_gradient_ == nullptr) return {};
  if (non_finite_value_ == nullptr) {
    return fmt::format("the gradient of {} is not finite", non_finite_gradient_);
  }
  return fmt::format("the value of {} and the gradient of {} are not finite", non_finite_value_,
                     non_finite_gradient_);
}

const std::vector<Atom>& Survey::corners() {
  if (!corners_.empty()) return corners_;
  corners_.emplace_back().assign(start_);
  Atom vertex;
  for (std::size_t k = 0; k < kDirections; ++k) {
    if (!ask(direction(k), vertex)) continue;
    corners_.push_back(vertex);
    sources_.push_back(k);
  }
  return corners_;
}

std::vector<double> Survey::mix(ConstSpan weights) {
  std::vector<double> x(start_.size());
  for (std::size_t k = 0; k < weights.size(); ++k) add_scaled(weights[k], corners()[k], x);
  return x;
}

Region& Survey::region() {
  if (!region_) region_ = make_region_();
  return *region_;
}

bool Survey::ask(ConstSpan direction, Atom& vertex) {
  region().minimize(direction, vertex);
  return std::isfinite(dot(vertex.value, vertex.value));
}

std::vector<double> Survey::direction(std::size_t k) const {
  std::vector<double> c(start_.size(), 1.0);
  for (std::size_t i = 0; k >= 2 && i < c.size(); ++i) {
    c[i] = k < 4 ? (static_cast<double>(i) + 0.7) / static_cast<double>(c.size()) - 0.5
                 : scattered(k / 2, i) - 0.5;
  }
  if (k % 2 == 1) scale(-1, c);
  return c;
}

Atom Survey::separate(ConstSpan direction) {
  Atom vertex;
  if (!ask(direction, vertex)) return corners().front();
  double size = 0;
  double least = dot(vertex, direction);
  double most = least;
  for (const Atom& corner : std::span(corners()).subspan(1)) {
    size = std::max(size, score_size(corner, direction));
    most = std::max(most, dot(corner, direction));
  }
  const double beyond = least - dot(start_, direction);
  if (beyond > 1e-3 * (most - least) + kScoreSlack * (size + score_size(vertex, direction))) {
    outside_ = std::max(outside_, beyond / std::sqrt(dot(direction, direction)));
  }
  return vertex;
}

}  // namespace dcsweep
