#pragma once

#include <string>

#include "model/discrete.hpp"

namespace dcsweep {

/// For a Discrete whose answer people read in other terms than a list of numbers.
class Spelling {
 public:
  virtual ~Spelling() = default;
  virtual std::string spell(const Candidate& candidate) const = 0;
};

}  // namespace dcsweep
