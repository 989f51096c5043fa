// Problems against variants: the grid from which every table and figure is made.
#pragma once

#include <array>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/data/dataset.hpp"
#include "analysis/output/escape.hpp"

namespace dcsweep::analysis {

/// In the study's order.
constexpr std::array<std::string_view, 6> kStudyVariants{
    "DCA-FW", "DCA-FW-ES", "DCA-BPCG", "DCA-BPCG-ES", "DCA-BPCG-WS", "DCA-BPCG-WS-ES"};

/// Holds only the problems that each of its variants has finished, and points into a Dataset.
struct Comparison {
  const Dataset* data = nullptr;
  std::string title;
  /// For file names.
  std::string stem;
  /// Indices into Dataset::variants.
  std::vector<std::uint32_t> variants;
  /// A row for each problem, ordered by size, conditions, instance and seed.
  std::vector<const Record*> cells;
  std::size_t left_out = 0;
  /// Whether it goes over sets, and so over their families.
  bool over_sets = false;

  [[nodiscard]] std::size_t size() const { return cells.empty() ? 0 : cells.size() / width(); }
  [[nodiscard]] std::size_t width() const { return variants.size(); }
  [[nodiscard]] std::span<const Record* const> runs(std::size_t row) const {
    return std::span(cells).subspan(row * width(), width());
  }
  [[nodiscard]] const Problem& problem(std::size_t row) const {
    return data->problems[runs(row).front()->problem];
  }
  [[nodiscard]] std::uint32_t conditions(std::size_t row) const {
    return runs(row).front()->conditions;
  }
  [[nodiscard]] const std::string& label(std::size_t column) const {
    return data->variants[variants[column]].label;
  }
};

/// One for each set that has runs, by name, and last the one over all sets.
std::vector<Comparison> compare(const Dataset& data);

/// See tell_apart(). Over all sets, families alone keep no runs apart.
std::map<std::uint32_t, std::string> differences(const Comparison& comparison);
std::map<std::uint32_t, std::string> limit_differences(const Comparison& comparison);

/// The comparison, cut up so that no part holds runs of one set under different conditions. The
/// first part keeps the stem, and the others claim theirs from `stems`.
std::vector<Comparison> split_by_conditions(const Comparison& comparison, FileStems& stems);

/// What a reader should know before trusting the comparison: problems left out, and times that
/// mix CPU models, thread counts or builds.
std::vector<std::string> caveats(const Comparison& comparison);

/// Orders runs of digits by their value: "tai12a" comes before "tai100a".
bool natural_less(const std::string& a, const std::string& b);

}  // namespace dcsweep::analysis
