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
#include "analysis/output/table.hpp"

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
  /// For each variant, how many of the problems left out it has finished.
  std::vector<std::size_t> unused_runs;
  /// Whether it goes over sets, and so over their families.
  bool over_sets = false;
  /// Whether an edit has replaced its runs.
  bool superseded = false;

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
  /// The label for programs, and the display label for people.
  [[nodiscard]] Cell name_cell(std::size_t column) const {
    const Named& variant = data->variants[variants[column]];
    return {variant.label, false, &variant.display, variant.unchecked};
  }
  [[nodiscard]] double measure(std::size_t index, std::size_t row, std::size_t column) const {
    return data->measure(index, *runs(row)[column]);
  }
  /// Whether some run has the measure: of this variant, or of any.
  [[nodiscard]] bool has(std::size_t index, std::size_t column) const;
  [[nodiscard]] bool has(std::size_t index) const;
  /// Whether values say more than objectives do, as where points are rounded.
  [[nodiscard]] bool has_own_values() const;
  /// Names the comparison, which `part` of it a figure shows, and how many problems that holds.
  [[nodiscard]] std::string figure_title(std::size_t problems, const std::string& part = {}) const;
  /// The rows of the same instance under the same conditions, at any seed.
  [[nodiscard]] std::pair<std::size_t, std::size_t> seeds_around(std::size_t row) const;
};

/// One for each set that has runs, by name, and last the one over all sets.
std::vector<Comparison> compare(const Dataset& data);

std::set<std::uint32_t> conditions_in(const Comparison& comparison);

/// See tell_apart(). Over all sets, families alone keep no runs apart.
std::map<std::uint32_t, std::string> differences(const Comparison& comparison);
std::map<std::uint32_t, std::string> limit_differences(const Comparison& comparison);

/// The comparison, cut up so that no part holds runs of one set under different conditions. The
/// first part keeps the stem, and the others claim theirs from `stems`. Over all sets, the first is
/// the whole.
std::vector<Comparison> split_by_conditions(const Comparison& comparison, FileStems& stems);

/// The parts of each comparison. Those of superseded sets get the file names that the others leave,
/// so that a name which a paper uses never comes to hold replaced runs.
std::vector<std::vector<Comparison>> split_all(std::vector<Comparison>& comparisons);

/// Orders runs of digits by their value: "tai12a" comes before "tai100a". So it does
/// numbers after "=": 1e-06 comes before 0.001.
bool natural_less(const std::string& a, const std::string& b);

}  // namespace dcsweep::analysis
