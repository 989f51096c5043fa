// The course of every variant's runs: on one problem, and over an instance's seeds.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"
#include "analysis/data/traces.hpp"
#include "analysis/output/figure.hpp"

namespace dcsweep::analysis {

/// What a panel can show. Elsewhere a panel is an index into these.
std::vector<std::string> convergence_keys();
/// Those shown unless others are chosen.
std::vector<std::size_t> usual_convergence_panels();

/// One for each variant.
using Traces = std::vector<Trace>;

Traces read_traces(const Comparison& comparison, std::size_t row);

std::string traces_csv(const Comparison& comparison, const Traces& traces);

/// Against the running total of a metric.
std::vector<Panel> convergence_panels(const Traces& traces, const std::vector<std::size_t>& panels,
                                      std::size_t metric);

struct MedianCourses {
  /// How many problems they go over, which is at most a hundred.
  std::size_t problems = 0;
  Table table;
  /// For each of the metrics.
  std::vector<std::vector<Panel>> panels;
};

/// Over the seeds and starts of the row's instance, with a band that holds `share` of the runs.
MedianCourses median_courses(const Comparison& comparison, std::size_t row,
                             const std::vector<std::size_t>& panels,
                             const std::vector<std::size_t>& metrics, double share);

}  // namespace dcsweep::analysis
