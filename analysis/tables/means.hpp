// The main table: shifted geometric means by size and variant.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"
#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

struct VariantMeans {
  /// In the order of kMetrics, with the best of the block marked.
  std::array<Cell, kMetrics.size()> costs;
  Cell solved;
  std::int64_t failed = 0;
  /// Whether a failure or the time limit ended a run, which makes its costs look small.
  bool cut_off = false;
  /// Arithmetic means, in the order of Means::extras.
  std::vector<double> extras;
};

/// The problems of one size, or of all sizes, that ran under the same conditions.
struct MeansBlock {
  std::optional<std::int64_t> n;
  /// What tells it from the comparison's other blocks, and the limits among that.
  std::string conditions, limits;
  std::int64_t runs = 0;
  std::vector<VariantMeans> variants;
  /// In the order of Means::swept_keys.
  std::vector<std::string> swept{};
};

/// In the order of kMetrics.
using Shifts = std::array<double, kMetrics.size()>;

struct Means {
  Shifts shifts{};
  std::vector<Cell> names;
  /// Measures beside the costs.
  std::vector<Heading> extras;
  /// The conditions and the variants' parameters that vary, and each variant's values of them.
  std::vector<std::string> swept_keys;
  std::vector<std::vector<std::string>> variant_values;
  std::vector<MeansBlock> by_size;
  std::vector<MeansBlock> overall;
};

/// Without a `shift`, counts get 1, and times one that is small beside them. `extras` are
/// indices into Dataset::measures.
Means compute_means(const Comparison& comparison, std::optional<double> shift,
                    const std::vector<std::size_t>& extras = {});

/// "shift 1 for counts and 1e-05 s for times".
std::string describe_shifts(const Means& means);

/// A row for each block and variant, with the columns that scripts rely on.
Table means_data(const Means& means, const std::vector<MeansBlock>& blocks);

/// The same for people: by size and then over all sizes, without the columns that say nothing.
Table means_table(const Means& means);

/// A panel for each measure, with the sizes down and the variants across.
std::string means_latex(const Means& means);

}  // namespace dcsweep::analysis
