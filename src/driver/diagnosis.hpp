// What a user is told of how a run ended, and why.
#pragma once

#include <exception>
#include <string>

#include "methods/method.hpp"
#include "model/checks/survey.hpp"

namespace dcsweep {

class Diagnosis {
 public:
  /// All three must outlive it.
  Diagnosis(RunContext& run, Survey& survey, ConstSpan start)
      : run_(run), survey_(survey), start_(start) {}

  /// These throw std::runtime_error with the cause if that point lies outside the region.
  void check_start() const;
  void check_end() const;

  /// The message of a run that this exception has ended.
  std::string failure(const std::exception& error) const;

  /// For a run that did not fail. `vertex` is the oracle's at the summary's point. Without
  /// `thorough`, only a stall is worth calls of the user's functions.
  Remark remark_on(const Summary& summary, const Atom& vertex, bool thorough) const;

  /// For a run that rounding_near_zero() has ended.
  Remark remark_on_zero_optimum() const;

 private:
  bool runs_users_method() const;
  /// Each is empty if that point is not known to lie outside.
  std::string start_outside() const;
  std::string point_outside() const;

  bool finds_kink(const Atom& vertex) const;
  Remark remark_on_convergence(const Summary& summary) const;
  Remark remark_on_stall(const Summary& summary, const Atom& vertex) const;

  RunContext& run_;
  Survey& survey_;
  ConstSpan start_;
};

}  // namespace dcsweep
