// Measures against one parameter, as curves, or against two, as heat maps.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/labels.hpp"
#include "analysis/data/sweeps.hpp"
#include "analysis/output/styles.hpp"
#include "analysis/statistics.hpp"

namespace dcsweep::analysis {

/// The runs by their places on the axes. Variants that differ only in an axis are one curve, and
/// runs that differ in any other condition, or in a generated size, are in different facets.
class Against {
 public:
  Against(const Comparison& comparison, std::vector<Sweep> axes, const Styles& styles,
          const Labels& labels);

  /// Such as "n=100 k=2", with the largest size first.
  [[nodiscard]] const std::vector<std::string>& facets() const { return facets_; }
  /// Whether some curve has two places on each axis.
  [[nodiscard]] bool shows_change() const;

  /// `share` of the runs lie within a band.
  [[nodiscard]] Table table(const std::vector<std::size_t>& measures, double share) const;
  /// For one axis: a panel for each measure.
  [[nodiscard]] Figure curves(std::size_t facet, const std::vector<std::size_t>& measures,
                              double share) const;
  /// For two: a panel for each curve.
  [[nodiscard]] Figure heat_maps(std::size_t facet, std::size_t measure) const;

 private:
  struct Place {
    std::size_t curve = 0;
    /// Indices into each axis's values; past them for a variant without that parameter.
    std::array<std::size_t, 2> at{};

    auto operator<=>(const Place&) const = default;
  };

  std::vector<std::size_t> find_curves(const Styles& styles, const Labels& labels);
  void place_runs(const std::vector<std::size_t>& curves);
  [[nodiscard]] std::vector<double> values(const std::vector<const Record*>& runs,
                                           std::size_t measure) const;

  const Comparison& comparison_;
  std::vector<Sweep> axes_;
  std::vector<Named> curves_;
  std::vector<LegendEntry> legend_;
  std::vector<std::string> facets_;
  /// For each facet.
  std::vector<std::size_t> problems_;
  std::vector<std::map<Place, std::vector<const Record*>>> runs_;
};

}  // namespace dcsweep::analysis
