// The runs of one or more stores, in a form small enough for millions of them.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/data/conditions.hpp"
#include "job/outline.hpp"
#include "store/store.hpp"

namespace dcsweep::analysis {

struct Metric {
  std::string_view key;
  std::string_view title;
  /// Ratios raise smaller costs to this, which keeps a cost of zero comparable.
  double floor;
};

constexpr std::size_t kSeconds = 1;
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
  /// See data_of().
  std::string data;
  bool from_file = false;
  /// It stands for other seeds too, as they change nothing.
  bool any_seed = false;
  double best_known = Run::kNone;
};

/// A set or a variant. Its label is its name, and more if the name alone would be ambiguous.
struct Named {
  std::string name;
  std::string label;
  /// Sets only: it holds the rows of its name that an edit has replaced.
  bool superseded = false;
  /// Variants only.
  std::string signature{};
};

struct Record {
  /// Indices into the Dataset.
  std::uint32_t set = 0, problem = 0, instance = 0, variant = 0, conditions = 0, store = 0;
  /// Within the store.
  std::uint32_t origin = 0;
  std::size_t row = 0;
  std::uint64_t seed = 0;
  Status status = Status::failed;
  bool solved = false;
  /// Whether the job that ran last asks for it.
  bool planned = false;
  Costs costs{};
  double objective = 0, qap_cost = 0, polished_cost = 0;
};

struct Dataset {
  std::vector<std::filesystem::path> paths;
  std::vector<Store> stores;
  /// For each store, the one that ran last first.
  std::vector<std::vector<JobOutline>> jobs;
  std::vector<Named> sets;
  std::vector<Named> variants;
  std::vector<Problem> problems;
  /// Names as the rows have them; a problem goes by the first of its own.
  std::vector<std::string> instances;
  std::vector<Conditions> conditions;
  /// Ordered by store and row.
  std::vector<Record> records;
  std::vector<std::string> warnings;

  [[nodiscard]] const Origin& origin(const Record& record) const {
    return stores[record.store].origins().at(record.origin);
  }
};

/// A task that several stores hold in one set counts once. Variants with different parameters stay
/// apart even if they share a name, and runs that an edit replaced get sets of their own.
Dataset load_dataset(const std::vector<std::filesystem::path>& paths);

}  // namespace dcsweep::analysis
