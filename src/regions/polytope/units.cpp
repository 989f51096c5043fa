// Balancing the matrix fixes the units of a block up to a common factor, its level. The sides and
// the bounds must settle that, but either may mislead: a side of 1e-16 is often what rounding left
// of a zero, and a bound of 1e15 often stands for none. Where they suggest levels that are far
// apart, a few vertices show how large the region really is.
//
// All sizes in this file are binary logarithms.
#include "regions/polytope/units.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "regions/dust.hpp"
#include "regions/polytope/implied_units.hpp"

namespace dcsweep {
namespace {

/// Blocks whose levels differ by less than this share one.
constexpr double kAlike = 10;
/// CLP copes with numbers up to this far above their unit.
constexpr double kHeadroom = 20;
/// Numbers this far above a level suggest another one.
constexpr double kFarApart = 27;
/// Numbers this far below the others are rounding dust beside them.
constexpr double kDustBelow = 42;

double size_of(double x) { return std::log2(std::abs(x)); }

struct Balance {
  std::vector<double> columns, rows;
  bool skips_dust = false;
};

/// Makes the geometric mean of each row's and each column's sizes one, over those that are finite.
Balance balance_sizes(const LinearConstraints& c, ConstSpan sizes) {
  Balance b{std::vector<double>(c.dimension()), std::vector<double>(c.rows())};
  Balance counts = b;
  const auto for_each_size = [&](const auto& visit) {
    for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
      if (std::isfinite(sizes[k])) visit(i, j, sizes[k]);
    });
  };
  for_each_size([&](std::size_t i, std::size_t j, double) {
    ++counts.rows[i];
    ++counts.columns[j];
  });
  for (int pass = 0; pass < 20; ++pass) {
    std::ranges::fill(b.rows, 0.0);
    for_each_size([&](std::size_t i, std::size_t j, double size) {
      b.rows[i] += (size + b.columns[j]) / counts.rows[i];
    });
    std::ranges::fill(b.columns, 0.0);
    for_each_size([&](std::size_t i, std::size_t j, double size) {
      b.columns[j] += (b.rows[i] - size) / counts.columns[j];
    });
  }
  return b;
}

/// Where no bounds have shown a coefficient to be dust, it shows by staying tiny after balancing.
Balance balance_matrix(const LinearConstraints& c) {
  std::vector<double> sizes(c.value.size());
  std::ranges::transform(c.value, sizes.begin(), size_of);
  std::vector<double> largest(c.rows(), -INFINITY);
  for_each_coefficient(c, [&](std::size_t i, std::size_t, std::size_t k) {
    largest[i] = std::max(largest[i], sizes[k]);
  });
  Balance b = balance_sizes(c, sizes);
  for (int round = 0; round < 4; ++round) {
    bool has_dust = false;
    for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
      const double least = sizes[k] < largest[i] - kDustBelow ? -4 : -kHeadroom;
      if (std::isinf(sizes[k]) || sizes[k] + b.columns[j] - b.rows[i] >= least) return;
      sizes[k] = -INFINITY;
      has_dust = true;
    });
    if (!has_dust) break;
    b = balance_sizes(c, sizes);
    b.skips_dust = true;
  }
  return b;
}

std::vector<std::uint32_t> blocks_of(const LinearConstraints& c) {
  std::vector<std::uint32_t> blocks(c.dimension());
  std::iota(blocks.begin(), blocks.end(), 0);
  const auto root = [&](std::size_t j) {
    while (blocks[j] != j) j = blocks[j] = blocks[blocks[j]];
    return static_cast<std::uint32_t>(j);
  };
  for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t) {
    const auto [first, second] = std::minmax({root(j), root(c.column[c.row_start[i]])});
    blocks[second] = first;
  });
  for (std::size_t j = 0; j < blocks.size(); ++j) blocks[j] = root(j);
  return blocks;
}

/// The lower median of the finite ones above `least`; infinite if there are none.
double median_above(std::vector<double> sizes, double least) {
  std::erase_if(sizes, [&](double x) { return !std::isfinite(x) || x <= least; });
  if (sizes.empty()) return INFINITY;
  const auto middle = sizes.begin() + (std::ssize(sizes) - 1) / 2;
  std::ranges::nth_element(sizes, middle);
  return *middle;
}

/// What the numbers say of a level, each in its balanced unit.
struct Evidence {
  std::vector<double> sides, widths, bounds;

  /// The sides' or the widths', whichever are the smaller. Infinite if no number is that large.
  double level_above(double least) const {
    return std::min(median_above(sides, least), median_above(widths, least));
  }

  double level_or_bound_above(double least) const {
    const double level = level_above(least);
    return std::isfinite(level) ? level : median_above(bounds, least);
  }
};

struct Block {
  std::vector<std::size_t> variables;
  Evidence evidence;
  /// Those that it may have, ascending. It is taken to have the last.
  std::vector<double> levels;
  /// A level that was dropped, although the numbers below it look like dust.
  std::optional<double> above_dust;
};

class UnitFinder {
 public:
  UnitFinder(LinearConstraints c, std::vector<std::uint32_t> linked)
      : c_(std::move(c)),
        linked_(std::move(linked)),
        balance_(balance_matrix(c_)),
        block_of_(blocks_of(c_)) {
    const double common = common_level_ = gather_evidence();
    for (auto& [first, block] : blocks_) {
      const double own = block.evidence.level_or_bound_above(-INFINITY);
      double level = std::isfinite(own) && std::abs(own - common) > kAlike ? own : common;
      while (std::isfinite(level)) {
        block.levels.push_back(level);
        level = block.evidence.level_or_bound_above(level + kFarApart);
      }
    }
  }

  Units find(const ExtentFinder& find_extent) {
    const auto is_in_doubt = [](const auto& entry) { return entry.second.levels.size() > 1; };
    while (std::ranges::any_of(blocks_, is_in_doubt)) {
      const std::optional<std::vector<double>> extent = find_extent(units());
      for (auto& [first, block] : blocks_) {
        if (block.levels.size() > 1) settle_or_lower(block, extent);
      }
    }
    // A region that is no larger than its dust may be empty at that level, by that dust alone.
    const auto may_be_dust = [](const auto& entry) { return entry.second.above_dust.has_value(); };
    if (std::ranges::any_of(blocks_, may_be_dust) && !find_extent(units())) {
      for (auto& [first, block] : blocks_)
        block.levels = {block.above_dust.value_or(block.levels[0])};
    }
    return units();
  }

 private:
  double width(std::size_t j) const { return size_of(c_.upper[j] - c_.lower[j]); }
  std::uint32_t block_of_row(std::size_t i) const { return block_of_[c_.column[c_.row_start[i]]]; }

  /// Gives the level that all rows and their variables suggest together.
  double gather_evidence() {
    Evidence all;
    for (std::size_t i = 0; i < c_.rows(); ++i) {
      for (const double side : {c_.row_lower[i], c_.row_upper[i]}) {
        all.sides.push_back(size_of(side) - balance_.rows[i]);
        blocks_[block_of_row(i)].evidence.sides.push_back(all.sides.back());
      }
    }
    for (std::size_t j = 0; j < c_.dimension(); ++j) {
      Block& block = blocks_[block_of_[j]];
      block.variables.push_back(j);
      block.evidence.widths.push_back(width(j) - balance_.columns[j]);
      if (!block.evidence.sides.empty()) all.widths.push_back(block.evidence.widths.back());
      for (const double bound : {c_.lower[j], c_.upper[j]}) {
        block.evidence.bounds.push_back(size_of(bound) - balance_.columns[j]);
      }
    }
    const double level = all.level_above(-INFINITY);
    return std::isfinite(level) ? level : 0;
  }

  /// Keeps the block's highest level if the region reaches it, and else drops that level. Where the
  /// vertices do not tell, the likelier level is the one that makes the variables nearer to one.
  void settle_or_lower(Block& block, const std::optional<std::vector<double>>& extent) const {
    const double high = block.levels.back();
    block.levels.pop_back();
    const double low = block.levels.back();
    double mean = 0;
    std::vector<double> reached;
    for (const std::size_t j : block.variables) {
      mean += balance_.columns[j] / static_cast<double>(block.variables.size());
      if (extent) reached.push_back(size_of((*extent)[j]) - balance_.columns[j]);
    }
    const auto reaching = static_cast<std::size_t>(
        std::ranges::count_if(reached, [&](double size) { return size > high - kFarApart / 2; }));
    const double between = median_above(reached, low + kFarApart);
    const bool is_dust = high - low >= kDustBelow;
    const bool is_likely = std::abs(mean + high) < std::abs(mean + low);
    if ((is_likely || (is_dust && mean + high < kFarApart)) && (!extent || reaching > 0)) {
      block.levels = {high};
    } else if (3 * reaching >= block.variables.size()) {
      block.levels = {is_dust ? high : high - kHeadroom};
    } else if (is_dust && mean + low < -kDustBelow && std::isfinite(between)) {
      // The sides are dust, and most bounds stand for none.
      block.levels = {between};
    } else if (is_dust && mean + high < kFarApart) {
      block.above_dust = high;
    }
  }

  Units units() const {
    Units found{{}, {}, linked_, !balance_.skips_dust};
    for (std::size_t j = 0; j < c_.dimension(); ++j) {
      const double size = balance_.columns[j] + blocks_.at(block_of_[j]).levels.back();
      found.variables.push_back(
          unit_of_size(std::isfinite(width(j)) ? std::min(size, width(j)) : size));
    }
    for (std::size_t i = 0; i < c_.rows(); ++i) {
      const double level = blocks_.at(block_of_row(i)).levels.back();
      found.rows.push_back(unit_of_size(balance_.rows[i] + level));
      if (level != common_level_) found.are_plain = false;
    }
    return found;
  }

  LinearConstraints c_;
  /// For Units::blocks.
  std::vector<std::uint32_t> linked_;
  Balance balance_;
  std::vector<std::uint32_t> block_of_;
  std::map<std::uint32_t, Block> blocks_;
  double common_level_ = 0;
};

}  // namespace

double unit_of_size(double size) { return std::exp2(std::clamp(std::round(size), -500.0, 500.0)); }

Units units_of(const LinearConstraints& constraints, const ExtentFinder& find_extent) {
  // Dust is no sign of a unit, but the programme keeps it, and so it still links blocks.
  const std::vector<std::uint32_t> blocks = blocks_of(constraints);
  LinearConstraints clean = without_dusty_coefficients(constraints);
  const bool had_dust = clean.value.size() < constraints.value.size();
  Units units = UnitFinder(std::move(clean), blocks).find(find_extent);
  if (had_dust) units.are_plain = false;
  return checked_by_bounds(constraints, std::move(units), find_extent);
}

}  // namespace dcsweep
