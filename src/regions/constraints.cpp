#include "regions/constraints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "base/hash.hpp"
#include "dcsweep/run.hpp"
#include "regions/bounds.hpp"
#include "regions/dust.hpp"
#include "regions/hypersimplex.hpp"
#include "regions/polytope/polytope.hpp"

namespace dcsweep {
namespace {

/// Raise it when the choice of region, or an oracle's answers, change.
constexpr int kConstraintsVersion = 1;

struct Interval {
  double least = -INFINITY;
  double most = INFINITY;

  /// The x for which factor * x lies in this.
  Interval divided_by(double factor) const {
    return factor > 0 ? Interval{least / factor, most / factor}
                      : Interval{most / factor, least / factor};
  }

  /// False if nothing is left. Ends that cross by rounding alone, or by `dust`, come to meet.
  bool narrow(const Interval& other, double dust = 0) {
    least = std::max(least, other.least);
    most = std::min(most, other.most);
    if (least == INFINITY || most == -INFINITY) return false;
    if (least > most && least - most <= 4 * kDust * std::abs(most)) least = most;
    if (least > most && least - most <= dust) least = most = std::clamp(0.0, most, least);
    return least <= most;
  }
};

[[noreturn]] void refuse_as_empty(const std::string& cause) {
  throw InputError("the region is empty: " + cause);
}

void check_shape(const LinearConstraints& c) {
  if (c.dimension() == 0 || c.upper.size() != c.dimension() ||
      std::ranges::any_of(c.column, [&](std::uint32_t j) { return j >= c.dimension(); })) {
    throw InputError("the constraints need a variable, and two bounds for each that they use");
  }
  const auto is_nan = [](double x) { return std::isnan(x); };
  for (const auto* side : {&c.lower, &c.upper, &c.row_lower, &c.row_upper}) {
    if (std::ranges::any_of(*side, is_nan)) throw InputError("a bound is not a number");
  }
  if (!is_finite(c.value)) {
    throw InputError("a constraint has a coefficient that is not finite");
  }
}

/// Ascending by column, with none twice and no zero.
std::vector<std::pair<std::uint32_t, double>> merged_row(const LinearConstraints& c,
                                                         std::size_t row) {
  std::vector<std::pair<std::uint32_t, double>> entries;
  for (std::size_t k = c.row_start[row]; k < c.row_start[row + 1]; ++k) {
    entries.emplace_back(c.column[k], c.value[k]);
  }
  std::ranges::sort(entries);
  for (std::size_t k = 1; k < entries.size(); ++k) {
    if (entries[k].first == entries[k - 1].first) {
      entries[k].second += std::exchange(entries[k - 1].second, 0);
    }
  }
  std::erase_if(entries, [](const auto& entry) { return entry.second == 0; });
  return entries;
}

/// The bounds alone, with the rows of one variable among them.
LinearConstraints gathered_bounds(const LinearConstraints& given, ConstSpan dust) {
  LinearConstraints c;
  c.lower = given.lower;
  c.upper = given.upper;
  const auto narrow = [&](std::size_t j, const Interval& other) {
    Interval own{c.lower[j], c.upper[j]};
    if (!own.narrow(other, dust[j])) {
      refuse_as_empty(fmt::format("variable {} of {} must be at least {} and at most {}", j + 1,
                                  c.dimension(), own.least, own.most));
    }
    c.lower[j] = own.least;
    c.upper[j] = own.most;
  };
  for (std::size_t j = 0; j < c.dimension(); ++j) narrow(j, {});
  for (std::size_t i = 0; i < given.rows(); ++i) {
    const auto entries = merged_row(given, i);
    if (entries.size() != 1) continue;
    narrow(entries[0].first,
           Interval{given.row_lower[i], given.row_upper[i]}.divided_by(entries[0].second));
  }
  return c;
}

/// Without the rows that the bounds imply.
LinearConstraints simplified(const LinearConstraints& given) {
  const std::vector<double> dust = dust_by_variable(given);
  LinearConstraints c = gathered_bounds(given, dust);
  for (std::size_t i = 0; i < given.rows(); ++i) {
    const auto entries = merged_row(given, i);
    if (entries.size() == 1) continue;
    Interval reach{0, 0};
    double size = 0;
    double row_dust = entries.empty() ? std::ranges::min(dust) : 0;
    for (const auto& [j, a] : entries) {
      reach.least += a * (a > 0 ? c.lower : c.upper)[j];
      reach.most += a * (a > 0 ? c.upper : c.lower)[j];
      row_dust += std::abs(a) * dust[j];
      size += std::abs(a * std::clamp(0.0, c.lower[j], c.upper[j]));
    }
    Interval sides{given.row_lower[i], given.row_upper[i]};
    const auto slack = [&](double side) { return kDrift * (size + std::abs(side)); };
    // A side that is out of reach by dust moves to meet it. That holds each variable to one of its
    // bounds, which must not befall one whose whole term is such dust too.
    const auto leeway = [&](double miss) {
      double sum = 0;
      for (const auto& [j, a] : entries) {
        const double range = std::abs(a) * (c.upper[j] - c.lower[j]);
        if (range <= std::min(1e4 * miss, row_dust)) sum += range;
      }
      return sum;
    };
    bool is_met = sides.narrow({}, row_dust);
    if (reach.least > sides.most + slack(sides.most)) {
      is_met = is_met && reach.least - sides.most <= row_dust;
      sides.most = reach.least + leeway(reach.least - sides.most);
    } else if (reach.most < sides.least - slack(sides.least)) {
      is_met = is_met && sides.least - reach.most <= row_dust;
      sides.least = reach.most - leeway(sides.least - reach.most);
    }
    if (!is_met) {
      refuse_as_empty(
          fmt::format("no point within the bounds meets constraint {} of {}", i + 1, given.rows()));
    }
    if (sides.least <= reach.least && reach.most <= sides.most) continue;
    if (entries.empty()) continue;
    for (const auto& [j, a] : entries) c.add_entry(j, a);
    c.end_row(sides.least, sides.most);
  }
  return c;
}

Hash hash_of(const LinearConstraints& c) {
  const std::vector<double> starts(c.row_start.begin(), c.row_start.end());
  const std::vector<double> columns(c.column.begin(), c.column.end());
  std::string hashes;
  for (const auto* part :
       {&c.lower, &c.upper, &starts, &columns, &c.value, &c.row_lower, &c.row_upper}) {
    hashes += to_string(hash_numbers(*part));
  }
  return hash_bytes(hashes);
}

bool is_constant(ConstSpan x) {
  return std::ranges::adjacent_find(x, std::not_equal_to()) == x.end();
}

using NamedMaker = std::pair<std::string, RegionMaker>;

NamedMaker as_box(LinearConstraints c) {
  for (std::size_t j = 0; j < c.dimension(); ++j) {
    if (std::isfinite(c.lower[j]) && std::isfinite(c.upper[j])) continue;
    throw InputError(fmt::format("the region is unbounded: variable {} of {} has no {} bound",
                                 j + 1, c.dimension(), std::isinf(c.lower[j]) ? "lower" : "upper"));
  }
  if (is_constant(c.lower) && is_constant(c.upper) && c.lower[0] < c.upper[0]) {
    return {"box", [lower = c.lower[0], upper = c.upper[0]] { return make_box(lower, upper); }};
  }
  return {"box", box_maker(std::move(c.lower), std::move(c.upper))};
}

/// If x >= 0, and every row speaks of the sum of all variables.
std::optional<NamedMaker> as_simplex(const LinearConstraints& c) {
  const std::size_t n = c.dimension();
  if (!is_constant(c.lower) || c.lower[0] != 0 || c.value.size() != c.rows() * n) return {};
  Interval sum;
  for (std::size_t i = 0; i < c.rows(); ++i) {
    const ConstSpan row = row_of(c.value, i, n);
    if (!is_constant(row)) return {};
    if (!sum.narrow(Interval{c.row_lower[i], c.row_upper[i]}.divided_by(row[0]))) {
      refuse_as_empty(
          fmt::format("the variables must sum to at least {} and at most {}", sum.least, sum.most));
    }
  }
  const double total = sum.most;
  const double cap = std::ranges::min(c.upper);
  if (total <= 0 || std::isinf(total)) return {};
  if (cap >= total && sum.least == total) {
    return NamedMaker{"simplex", [=] { return make_simplex(total); }};
  }
  if (cap >= total && sum.least <= 0) {
    return NamedMaker{"unit-simplex", [=] { return make_unit_simplex(total); }};
  }
  if (sum.least != total || !is_constant(c.upper)) return {};
  return NamedMaker{"hypersimplex", [=] { return make_hypersimplex(cap, total); }};
}

NamedMaker fastest_region(LinearConstraints c) {
  if (c.rows() == 0) return as_box(std::move(c));
  if (std::optional<NamedMaker> simplex = as_simplex(c)) return *simplex;
  return {"polytope", polytope_maker(std::move(c))};
}

}  // namespace

ConstrainedRegion region_of(LinearConstraints constraints) {
  check_shape(constraints);
  constraints = simplified(constraints);
  const Hash content = hash_of(constraints);
  const auto [name, make] = fastest_region(std::move(constraints));
  return {name, fmt::format("{}({})@v{}", name, to_string(content), kConstraintsVersion),
          make()->features(), make};
}

}  // namespace dcsweep
