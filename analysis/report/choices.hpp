// A report's options, checked against its runs.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/data/labels.hpp"
#include "analysis/output/styles.hpp"
#include "analysis/report/report.hpp"

namespace dcsweep::analysis {

struct Choices {
  /// Throws InputError that names a bad option. Gives the variants their display labels.
  Choices(const ReportOptions& options, Dataset& data);

  /// The same for --against, which needs the comparisons of the sets.
  void choose_axes(const std::vector<std::string>& entries, std::span<const Comparison> sets);

  /// What is plotted against parameters, among the measures that the comparison has.
  [[nodiscard]] std::vector<std::size_t> plotted_measures(const Comparison& comparison) const;
  /// What tables show beside the costs.
  [[nodiscard]] std::vector<std::size_t> extra_measures(const Comparison& comparison) const;
  /// Gives the panels the scales that were asked for.
  void rescale(std::vector<Panel>& own) const;

  Styles styles;
  Labels labels;
  std::optional<double> shift;
  std::optional<std::uint32_t> baseline;
  /// Of the convergence plots: indices into convergence_keys() and kMetrics.
  std::vector<std::size_t> panels, axes;
  /// These two are empty if the comparison is to decide.
  std::vector<std::size_t> measures;
  std::vector<std::string> against{};
  /// The share of the runs that a band holds.
  double band = 0;
  std::optional<bool> log_x, log_y;
};

}  // namespace dcsweep::analysis
