#pragma once

#include "dcsweep/run.hpp"

namespace dcsweep {

/// From a user's function, and final: the checks, which pass over other exceptions, let it through.
class CallbackError : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace dcsweep
