// A few points of the region, from which a user's oracle, start and functions are judged.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "model/remark.hpp"
#include "regions/region.hpp"

namespace dcsweep {

/// Calls the oracle only once it is first asked for something.
class Survey {
 public:
  /// It makes a region beside the run's own, since an oracle's memory decides how it breaks ties.
  /// The start must outlive it.
  Survey(RegionMaker make_region, ConstSpan start);

  /// Throws std::runtime_error with the likely cause.
  void check_oracle();

  /// By how much the start lies outside the region, at least; 0 if nothing shows that it does.
  /// Where the region knows no constraints, an oracle that misses the minimum looks the same.
  double start_outside_by();

  /// What the checks found that is no reason to fail.
  void note(Remark remark) { remarks_.push_back(std::move(remark)); }
  const std::vector<Remark>& remarks() const { return remarks_; }

  /// `part` is "f" or "g", and must outlive this.
  void note_non_finite(const char* part, bool of_gradient) {
    (of_gradient ? non_finite_gradient_ : non_finite_value_) = part;
  }
  /// A sentence on which of the user's functions last gave such a number; empty if none has.
  std::string non_finite_source() const;

  /// The start, then the vertices that were found.
  const std::vector<Atom>& corners();
  /// The combination of corners() with these weights.
  std::vector<double> mix(ConstSpan weights);

 private:
  Region& region();
  /// False if the oracle's answer is not finite.
  bool ask(ConstSpan direction, Atom& vertex);
  std::vector<double> direction(std::size_t k) const;
  /// Gives the oracle's vertex, and raises `outside_` if the start lies beyond that.
  Atom separate(ConstSpan direction);

  RegionMaker make_region_;
  std::unique_ptr<Region> region_;
  ConstSpan start_;
  std::vector<Atom> corners_;
  /// For each vertex among the corners, the direction() that gave it.
  std::vector<std::size_t> sources_;
  double outside_ = 0;

  std::vector<Remark> remarks_;
  const char* non_finite_value_ = nullptr;
  const char* non_finite_gradient_ = nullptr;
};

/// Evenly spread over [0, 1), and the same on every machine.
double scattered(std::size_t stream, std::size_t k);

}  // namespace dcsweep
