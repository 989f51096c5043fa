// Failures of a run whose cause the driver can tell better than the code that meets them.
#pragma once

#include <stdexcept>

namespace dcsweep {

class NonFiniteError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The oracle's vertex is clearly worse than the current point.
class NegativeGapError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dcsweep
