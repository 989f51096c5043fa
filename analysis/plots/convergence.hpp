// The course of every variant's run on one problem.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"
#include "analysis/output/figure.hpp"

namespace dcsweep::analysis {

/// One for each variant.
using Traces = std::vector<std::vector<Iteration>>;

/// For each comparison, the rows that the entries "INSTANCE" or "INSTANCE:SEED" name; an instance
/// alone means its first seed. Without entries, the first seed of its largest instance. Throws
/// InputError for an entry that matches nothing.
std::vector<std::vector<std::size_t>> rows_to_plot(std::span<const Comparison> comparisons,
                                                   const std::vector<std::string>& entries);

Traces read_traces(const Comparison& comparison, std::size_t row);

std::string traces_csv(const Comparison& comparison, const Traces& traces);

/// The objective above its least value, the DC gap and the LMO calls of each subproblem, against
/// the running total of a metric.
std::vector<Panel> convergence_panels(const Traces& traces, std::size_t metric);

}  // namespace dcsweep::analysis
