// Small instances of every family and region, and the variants to try on them.
#pragma once

#include <boost/test/unit_test.hpp>
#include <string>
#include <vector>

#include "driver/recheck.hpp"
#include "families/catalog.hpp"
#include "families/qap/qap_answer.hpp"
#include "families/qap/qap_instance.hpp"
#include "formats/qap/qap_file.hpp"
#include "methods/dca/options.hpp"
#include "methods/frank_wolfe/stepper.hpp"
#include "tests/input_helpers.hpp"
#include "tests/numeric_helpers.hpp"

namespace dcsweep::test {

using InstancePointer = std::shared_ptr<const Instance>;

/// Null unless it is a QAP.
inline const QapData* qap_of(const Instance& instance) {
  const auto* answer = dynamic_cast<const QapAnswer*>(instance.discrete());
  return answer != nullptr ? &answer->data() : nullptr;
}

inline double permutation_cost(const Instance& instance, const std::vector<int>& permutation) {
  return instance.discrete()->value({permutation, {}});
}

inline StepRules rules_of(const Variant& variant) {
  StepRules rules = step_rules(subsolver_of(variant), variant);
  rules.warm_start = variant.has("WS");
  rules.hull_steps = variant.has("QC");
  return rules;
}

inline InstancePointer generated(const std::string& family, std::int64_t size,
                                 std::uint64_t seed = 1, const std::string& region = "") {
  InstanceSpec spec;
  spec.family = family;
  spec.size = size;
  spec.seed = seed;
  spec.region = region;
  return build(spec);
}

inline InstancePointer qap_from_file(const std::filesystem::path& path) {
  InstanceSpec spec;
  spec.family = "qap";
  spec.file = path;
  return build(spec);
}

/// Each symmetry has its own products, and rows of zeros are left out of them.
inline InstancePointer random_qap(int n, bool symmetric_a, bool symmetric_b, int zero_rows = 0) {
  Engine engine(n);
  QapData data{n, uniform(engine, n * n), uniform(engine, n * n)};
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      data.b[i * n + j] = symmetric_b && j < i ? data.b[j * n + i] : 5 + 4 * data.b[i * n + j];
      if (symmetric_a && j < i) data.a[i * n + j] = data.a[j * n + i];
      if (std::min(i, j) < zero_rows) data.a[i * n + j] = 0;
    }
  }
  const ScratchFolder scratch;
  write_qap(data, scratch.folder / "random.dat");
  return qap_from_file(scratch.folder / "random.dat");
}

inline InstancePointer qap_from(const QapData& data) {
  return std::make_shared<QapInstance>(describe_qap({}, data.n), data);
}

/// Neither matrix is symmetric, and both have entries of either sign.
inline QapData whole_qap(int n, int largest_a, int largest_b, bool with_linear = false) {
  Engine engine(n + largest_a);
  return {n, integers(engine, n * n, -largest_a / 2, largest_a),
          integers(engine, n * n, -largest_b / 2, largest_b),
          with_linear ? integers(engine, n * n, -50, 50) : Vector()};
}

inline std::vector<InstancePointer> small_instances() {
  return {generated("quadratic", 30),
          generated("quadratic", 17, 2, "l1-ball"),
          generated("quadratic", 21, 3, "k-sparse"),
          generated("quadratic", 12, 4, "box"),
          generated("quadratic", 14, 5, "unit-simplex"),
          generated("quadratic", 9, 6, "l2-ball"),
          generated("hard", 11, 4, "box"),
          generated("hard", 25),
          generated("hard", 5, 2),
          generated("hard", 19, 3, "simplex"),
          generated("qap", 7),
          random_qap(6, false, false),
          random_qap(9, true, false, 2),
          random_qap(8, false, true)};
}

/// Whether docs/variants.md allows the variant on a built-in instance, judged from names alone.
inline bool manual_allows(const std::string& name, const Instance& instance) {
  const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
  const auto over = [&](const char* region) { return instance.info().region.starts_with(region); };
  const bool quadratic = !instance.info().name.starts_with("hard");
  const bool active_set = !has("-DICG") && (has("-WS") || !has("-FW"));
  if (has("-DICG") && (has("-WS") || !(over("simplex") || over("birkhoff")))) return false;
  if ((has("-LAZY") || has("-QC")) && !active_set) return false;
  if ((has("-QC") || (has("short-step") && !has("lipschitz"))) && !quadratic) return false;
  if ((name.starts_with("PG") || has("PDCAE")) && over("birkhoff")) return false;
  if (has("-FACE") && over("l2-ball")) return false;
  return !has("-BAL") || qap_of(instance) != nullptr;
}

/// Every subsolver with every option, every line search, and some larger combinations. Those that
/// the manual rules out must be refused, and only they are left out.
inline std::vector<std::string> variant_names(const Instance& instance) {
  std::vector<std::string> names{"auto",
                                 "DCA-FW-WS-ES-LAZY",
                                 "DCA-FW-WS-QC",
                                 "DCA-BPCG-WS-ES-BT",
                                 "DCA-BPCG-WS-ES-EX",
                                 "DCA-AFW-WS-EX",
                                 "DCA-BPCG-WS-ES-LAZY-QC-EX-BAL",
                                 "DCA-DICG-ES-EX-BAL",
                                 "DCA-PCG-ES-EX-FACE-SWAP(steps=3)",
                                 "DCA-BPCG-WS-ES(theta=0.1,threshold=2)",
                                 "DCA-FW(line_search=short-step,lipschitz=1)",
                                 "DCA-BPCG-WS-ES-ACC(memory=2)",
                                 "DCA-BPCG-WS-ES(split=lipschitz)",
                                 "DCA-FW-EX(split=lipschitz)",
                                 "DCA-BPCG-FACE(steps=5,split=none)",
                                 "FW(line_search=adaptive)",
                                 "PCG(line_search=open-loop)",
                                 "PDCAE(restart=7)"};
  for (const std::string& method : methods().names()) {
    if (method != "DCA") names.push_back(method);
  }
  for (const std::string& subsolver : subsolvers().names()) {
    const std::string stem = "DCA-" + subsolver;
    names.insert(names.end(), {stem, stem + "-WS-ES"});
    for (const std::string& option : dca_options().names()) {
      names.push_back(stem + "-");
      names.back() += option;
    }
    for (const Definition& search : line_searches())
      names.push_back(stem + "-ES(line_search=" + search.name + ")");
  }
  std::erase_if(names, [&](const std::string& name) {
    std::string refusal;
    try {
      check_variant(instance.info(), parse_variant(name));
    } catch (const InputError& error) {
      refusal = error.what();
    }
    BOOST_TEST(
        refusal.empty() == manual_allows(name, instance),
        name << " on " << instance.info().name << ": " << (refusal.empty() ? "accepted" : refusal));
    return !refusal.empty();
  });
  return names;
}

inline RunSettings settings_for(const std::string& variant, std::int64_t max_outer,
                                std::int64_t max_inner) {
  RunSettings settings;
  settings.variant = parse_variant(variant);
  settings.limits.max_outer = max_outer;
  settings.limits.max_inner = max_inner;
  return settings;
}

inline std::string label(const Instance& instance) {
  return instance.info().name + " over " + instance.info().region;
}

}  // namespace dcsweep::test
