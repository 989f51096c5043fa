#include "analysis/data/status_words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

/// A claim of success must match in full, so that "not solved" and "suboptimal" are none.
constexpr std::string_view kSuccessWords =
    "converged convergence solved optimal opt success successful succeeded ok true yes "
    "optimalsolution optimalsolutionfound optimalfound optimallpsolutionfound integeroptimal "
    "integeroptimalsolution integeroptimaltolerance optimaltol locallysolved locallyoptimal "
    "globallyoptimal localoptimum localminimumfound solvesucceeded solvedtooptimality firstorder "
    "gaplimit ftolreached xtolreached optimizationterminatedsuccessfully normalcompletion "
    "problemissolvedoptimalsolutionfound";

/// These match in full too: they are short, or part of other words.
constexpr std::array<std::pair<Status, std::string_view>, 3> kWholeWords{
    {{Status::time_limit, "tl to tle tlim tmlim time"},
     {Status::iteration_limit, "itlim iter"},
     {Status::stalled, "false no"}}};

/// Any other end is told by a part of its words. The first line with a match decides.
constexpr std::array<std::pair<Status, std::string_view>, 4> kParts{
    {{Status::time_limit,
      "timelim timeout timedout maxtime maximumtime cputime walltime maxwall outoftime"},
     {Status::iteration_limit,
      "iterationlimit iterlim maxiter maxit maximumiter iterationsexceeded numberofiterations "
      "iterationsreachedlimit maxeval functionevaluations nodelimit worklimit solutionlimit "
      "userlimit"},
     {Status::failed,
      "fail error infeas unbounded inforunbd exception crash abort killed memory memlimit oom "
      "diverg invalid nosolution undefined"},
     {Status::stalled,
      "stall unsolved notsolved notconverged nonconverged noconvergence didnotconverge suboptimal "
      "nonoptimal notoptimal inaccurate almost acceptable feasible slowprogress "
      "insufficientprogress "
      "smallstep toosmall numeric precisionloss roundoff abnormal interrupt unknown cutoff "
      "otherlimit"}}};

/// How the names of solvers' enumerations and modules end. Any other word before a dot may change
/// the meaning, as in "not.solved" or "sub.optimal".
constexpr std::string_view kEnumerationEnds =
    "status state condition code flag result reason type solsta solver moi "
    "mathoptinterface grb cp cvxpy cpmodel nlopt";

std::string letters_of(std::string_view words) {
  std::string letters = to_lower(words);
  std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
  return letters;
}

bool names_enumeration(std::string_view words) {
  const std::string letters = letters_of(words);
  return std::ranges::any_of(split(kEnumerationEnds, ' '),
                             [&](std::string_view end) { return letters.ends_with(end); });
}

/// Whether a number or a sign may deny the words, as in "success=0" or "!solved".
bool may_be_denied(std::string_view words) {
  return words.starts_with('!') || words.find_first_of("0123456789~?") != words.npos ||
         words.find("¬") != words.npos;
}

/// Lower-case letters alone, without the name of an enumeration before them, as in
/// "HighsModelStatus.kOptimal", "MOI.OPTIMAL" or "GRB_OPTIMAL".
std::string status_key(std::string_view words) {
  const std::size_t mark = words.find_last_of(".:");
  if (mark != words.npos && mark + 1 < words.size() && words.find(' ') == words.npos &&
      names_enumeration(words.substr(0, mark))) {
    words.remove_prefix(mark + 1);
  }
  for (const std::string_view prefix :
       {"GRB_", "GLP_", "CPX_STAT_", "CPXMIP_", "NLOPT_", "OSQP_"}) {
    if (words.starts_with(prefix)) words.remove_prefix(prefix.size());
  }
  if (words.size() > 1 && words[0] == 'k' && words[1] >= 'A' && words[1] <= 'Z')
    words.remove_prefix(1);
  return letters_of(words);
}

}  // namespace

Status status_of(std::string_view words) {
  const std::string key = status_key(words);
  const auto is_among = [&key](std::string_view list) {
    return std::ranges::count(split(list, ' '), key) > 0;
  };
  // SciPy goes on to name the test that was met.
  const bool is_scipys = key.starts_with("convergencerel") || key.starts_with("convergencenorm") ||
                         key.starts_with("optimizationterminatedsuccessfully");
  if (is_scipys ? key.find("false") == key.npos
                : is_among(kSuccessWords) && !may_be_denied(words)) {
    return Status::converged;
  }
  for (const auto& [status, list] : kWholeWords) {
    if (is_among(list)) return status;
  }
  for (const auto& [status, parts] : kParts) {
    const auto is_part = [&key](std::string_view part) { return key.find(part) != key.npos; };
    if (std::ranges::any_of(split(parts, ' '), is_part)) return status;
  }
  throw InputError(fmt::format(
      "{} is no status; write converged, iteration_limit, time_limit, stalled or failed",
      quote(words)));
}

}  // namespace dcsweep::analysis
