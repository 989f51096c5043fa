// A few points of the region, from which a user's oracle, start and functions are judged.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "regions/region.hpp"

namespace dcsweep {

/// Calls the oracle only once it is first asked for something.
class Survey {
 public:
  /// It makes a region beside the run's own, since an oracle's memory decides how it breaks ties.
  /// The start must outlive it.
  Survey(RegionMaker make_region, ConstSpan start);

  /// Throw std::runtime_error with the likely cause.
  void check_oracle();
  void check_start();

  /// The start, then the vertices that were found.
  const std::vector<Atom>& corners();
  /// The combination of corners() with these weights.
  std::vector<double> mix(ConstSpan weights);

 private:
  Region& region();
  /// False if the oracle's answer is not finite.
  bool ask(ConstSpan direction, Atom& vertex);
  std::vector<double> direction(std::size_t k) const;
  /// Throws if the start lies beyond the oracle's vertex, which it gives.
  Atom separate(ConstSpan direction);

  RegionMaker make_region_;
  std::unique_ptr<Region> region_;
  ConstSpan start_;
  std::vector<Atom> corners_;
  /// For each vertex among the corners, the direction() that gave it.
  std::vector<std::size_t> sources_;
};

/// Evenly spread over [0, 1), and the same on every machine.
double scattered(std::size_t stream, std::size_t k);

}  // namespace dcsweep
