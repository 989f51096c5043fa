// The runs of one or more stores, in a form small enough for millions of them.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "store/store.hpp"

namespace dcsweep::analysis {

struct Metric {
  std::string_view key;
  std::string_view title;
  /// Ratios raise smaller costs to this, which keeps a cost of zero comparable.
  double floor;
};

constexpr std::array<Metric, 3> kMetrics{
    {{"iterations", "iterations", 1}, {"seconds", "seconds", 1e-9}, {"lmo_calls", "LMO calls", 1}}};

/// In the order of kMetrics.
using Costs = std::array<double, kMetrics.size()>;

/// What all variants share: an instance, a seed and a start.
struct Problem {
  std::string family;
  std::string instance;
  std::int64_t n = 0;
  std::uint64_t seed = 0;
  /// The instance's content, which tells apart instances of one name.
  std::string content;
  std::string start;
  double best_known = Run::kNone;
};

/// A set or a variant. Its label is its name, and more if the name alone would be ambiguous.
struct Named {
  std::string name;
  std::string label;
  /// Sets only: it holds the rows of its name that newer limits have replaced.
  bool superseded = false;
};

struct Record {
  /// Indices into the Dataset.
  std::uint32_t set = 0, problem = 0, variant = 0, limits = 0, store = 0;
  /// Within the store.
  std::uint32_t origin = 0;
  std::size_t row = 0;
  Status status = Status::failed;
  bool solved = false;
  Costs costs{};
  double objective = 0, qap_cost = 0, polished_cost = 0;
};

struct Dataset {
  std::vector<std::filesystem::path> paths;
  std::vector<Store> stores;
  std::vector<Named> sets;
  std::vector<Named> variants;
  std::vector<Problem> problems;
  std::vector<Limits> limits;
  /// Ordered by store and row.
  std::vector<Record> records;
  std::vector<std::string> warnings;

  [[nodiscard]] const Origin& origin(const Record& record) const {
    return stores[record.store].origins().at(record.origin);
  }
};

/// A task that several stores hold in one set counts once. Variants with different parameters stay
/// apart even if they share a name, and so do a set's runs of one size under different limits.
Dataset load_dataset(const std::vector<std::filesystem::path>& paths);

/// "max_outer=200": the values of `limits` on which `all` do not agree.
std::string describe_limits(const Limits& limits, const std::vector<Limits>& all);

}  // namespace dcsweep::analysis
