// Problems against variants: the grid from which every table and figure is made.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/dataset.hpp"

namespace dcsweep::analysis {

/// These come first, in this order, in every table and legend.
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
  /// A row for each problem, ordered by size, limits, instance and seed.
  std::vector<const Record*> cells;
  std::size_t left_out = 0;

  [[nodiscard]] std::size_t size() const { return cells.empty() ? 0 : cells.size() / width(); }
  [[nodiscard]] std::size_t width() const { return variants.size(); }
  [[nodiscard]] std::span<const Record* const> runs(std::size_t row) const {
    return std::span(cells).subspan(row * width(), width());
  }
  [[nodiscard]] const Problem& problem(std::size_t row) const {
    return data->problems[runs(row).front()->problem];
  }
  [[nodiscard]] const std::string& label(std::size_t column) const {
    return data->variants[variants[column]].label;
  }
};

/// One for each set that has runs, by name, and last the one over all sets.
std::vector<Comparison> compare(const Dataset& data);

/// What a reader should know before trusting the comparison: problems left out, and times that
/// mix CPU models, thread counts or builds.
std::vector<std::string> caveats(const Comparison& comparison);

/// Orders runs of digits by their value: "tai12a" comes before "tai100a".
bool natural_less(const std::string& a, const std::string& b);

}  // namespace dcsweep::analysis
