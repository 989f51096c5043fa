// The options of `run` and `submit` that concern the rows which a store already has.
#pragma once

#include "cli/command.hpp"
#include "sweep/agenda.hpp"

namespace dcsweep::cli {

inline const Option kAcceptOption{
    "--accept", "NAME", "Declare that the edits to this definition, or to all, change no result",
    false, true};

inline Wishes read_wishes(const Arguments& arguments) {
  return {arguments.has("--retry-failed"), arguments.all("--rerun"), arguments.all("--accept")};
}

}  // namespace dcsweep::cli
