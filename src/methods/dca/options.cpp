#include "methods/dca/options.hpp"

namespace dcsweep {

DcaOption segment_boost();
DcaOption extrapolation_boost();
DcaOption face_boost();
DcaOption exchange_boost();
DcaOption acceleration_boost();

namespace {

DcaOption warm_start_option() {
  return {{{"WS", "warm start: carry the active set into the next subproblem", 0},
           [](const Variant& v) {
             return reason_if(subsolver_of(v).atoms == Subsolver::Atoms::never,
                              "WS carries the active set, and DICG has none");
           }}};
}

DcaOption early_stop_option() {
  return {{{"ES",
            "early stopping: end a subproblem once fw_gap <= theta * progress",
            0,
            {positive_parameter("theta", 1, "ES keeps 1 / (1 + theta) of the attainable progress",
                                1e12)}}}};
}

DcaOption lazy_option() {
  return {{{"LAZY",
            "call the oracle only when the active set gives too little descent",
            0,
            {threshold_parameter()}},
           [](const Variant& v) {
             return reason_if(
                 !keeps_active_set(v),
                 "LAZY works inside the active set, which DICG never keeps and FW only with WS");
           }}};
}

DcaOption hull_option() {
  return {{{"QC", "after each step, minimise over the active set's hull; for a quadratic f", 0},
           [](const Variant& v) {
             return reason_if(
                 !keeps_active_set(v),
                 "QC works on the active set, which DICG never keeps and FW only with WS");
           },
           [](const Variant& v, const Traits& t) {
             if (v.find("split")->text == "none") return "QC needs a convex f";
             return reason_if(!t.quadratic, "QC needs a quadratic f");
           }}};
}

DcaOption balance_option() {
  return {{{"BAL",
            "a tighter split, where the family has one: centred, symmetric and equally scaled", 0},
           nullptr,
           [](const Variant& v, const Traits& t) {
             if (v.parameters.contains("split")) return "BAL and the parameter split both choose f";
             return reason_if(!t.balanced,
                              "BAL needs a family with a balanced split, such as the QAP");
           }}};
}

}  // namespace

const Registry<DcaOption>& dca_options() {
  static const Registry<DcaOption> all("option", {
                                                     warm_start_option(),
                                                     early_stop_option(),
                                                     lazy_option(),
                                                     hull_option(),
                                                     segment_boost(),
                                                     extrapolation_boost(),
                                                     face_boost(),
                                                     exchange_boost(),
                                                     balance_option(),
                                                     acceleration_boost(),
                                                 });
  return all;
}

const Subsolver& subsolver_of(const Variant& variant) {
  return static_cast<const Subsolver&>(*variant.parts.front());
}

std::vector<const DcaOption*> options_of(const Variant& variant) {
  std::vector<const DcaOption*> options;
  for (const Part* part : std::span(variant.parts).subspan(1)) {
    options.push_back(static_cast<const DcaOption*>(part));
  }
  return options;
}

bool keeps_active_set(const Variant& variant) {
  return subsolver_of(variant).atoms == Subsolver::Atoms::always || variant.has("WS");
}

}  // namespace dcsweep
