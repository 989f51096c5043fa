#include <boost/test/unit_test.hpp>
#include <set>

#include "dcsweep/define.hpp"
#include "dcsweep/extend.hpp"
#include "numeric/kernels.hpp"
#include "regions/registry.hpp"
#include "terms/quadratic.hpp"
#include "tests/families/cases.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

/// Definitions last for the whole program, and the other tests try every one that is listed.
template <class Kind>
class Restored {
 public:
  explicit Restored(Registry<Kind>& registry) : registry_(registry), before_(registry.all()) {}
  ~Restored() { const_cast<std::vector<const Kind*>&>(registry_.all()) = before_; }

 private:
  Registry<Kind>& registry_;
  std::vector<const Kind*> before_;
};

/// Neither symmetric nor definite, with a third of its entries set.
std::pair<Quadratic, Quadratic> dense_and_sparse(int n, unsigned seed) {
  Engine engine(seed);
  Quadratic dense{.matrix = uniform(engine, n * n), .linear = uniform(engine, n), .constant = 3};
  Quadratic sparse{.row_starts = {0}, .linear = dense.linear, .constant = 3};
  for (int i = 0; i < n; ++i) {
    for (int j = n; j-- > 0;) {
      if (engine() % 3 != 0) dense.matrix[i * n + j] = 0;
      if (dense.matrix[i * n + j] == 0) continue;
      sparse.matrix.push_back(dense.matrix[i * n + j]);
      sparse.columns.push_back(j);
    }
    sparse.row_starts.push_back(static_cast<int>(sparse.matrix.size()));
  }
  return {dense, sparse};
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_registered_family_region_and_subsolver_run_like_the_built_in_ones) {
  const Restored restored(subsolvers());
  const auto twin = generated("quadratic", 20);
  register_region({"my-simplex",
                   "",
                   {{"radius", 1}},
                   [](std::size_t n, const Parameters& p) { return make_oracle("simplex", n, p); },
                   nullptr});
  FamilyDefinition family;
  family.name = "Mine";
  family.region = "my-simplex";
  family.generate = [twin](std::size_t n, std::uint64_t) {
    return DcFunctions{n, twin->f(), twin->g(), {}};
  };
  register_family(family);
  register_subsolver({"Acc", "", [](Subproblem& s) { s.step_to_vertex_from(s.worst_atom()); }});

  const auto mine = generated("mine", 20);
  const Summary ours = run_task(*mine, settings_for("dca-acc-ws-es", 500, 1000))->summary;
  const Summary theirs = run_task(*twin, settings_for("DCA-PCG-WS-ES", 500, 1000))->summary;
  BOOST_TEST(to_string(ours.status) == "converged");
  BOOST_TEST(std::abs(ours.objective - theirs.objective) < 1e-5);
  check_refused([&] { register_family(family); }, {"already"});
  check_refused([] { register_subsolver({"ES", "", [](Subproblem&) {}}); }, {"taken"});
  check_refused([&] { check_variant(mine->info(), parse_variant("DCA-FW-EX")); },
                {"Mine-20", "oracle"});
}

BOOST_AUTO_TEST_CASE(a_users_method_wins_a_newer_name_with_another_id_and_resumes) {
  const Restored restored(methods());
  const std::string built_in = identity(parse_variant("PG"));
  const auto heavy_ball = [](Iterate& run) {
    Vector& velocity = run.memory()["velocity"];
    velocity.resize(run.point().size());
    scale(0.5, velocity);
    add_scaled(-run.parameters().at("rate").number, run.gradient(), velocity);
    Vector y(run.point().begin(), run.point().end());
    add_scaled(1, velocity, y);
    run.project(y);
    run.move_to(y);
  };
  define_method({.name = "pg", .parameters = {{"rate", 1}}, .projects = true, .step = heavy_ball});
  BOOST_TEST(identity(parse_variant("PG")) != built_in);
  check_refused([&] { define_method({.name = "DCA", .step = heavy_ball}); }, {"taken"});
  check_refused([] { check_variant(generated("qap", 4)->info(), parse_variant("PG")); },
                {"projection"});

  const auto instance = generated("quadratic", 10, 2, "l2-ball");
  const RunSettings settings = settings_for("PG(rate=0.01)", 5000, 1);
  std::vector<std::string> checkpoints;
  Control control{
      nullptr, [&](std::string bytes) { checkpoints.push_back(std::move(bytes)); }, 0, {}};
  const Summary unbroken = run_task(*instance, settings, control)->summary;
  BOOST_TEST(to_string(unbroken.status) == "converged");
  BOOST_TEST(recompute(*instance, unbroken.point).stationarity < 1e-6);
  BOOST_TEST(
      run_task(*instance, settings, {nullptr, nullptr, 60, checkpoints.at(3)})->summary.point ==
      unbroken.point);

  define_method({.name = "ESCAPE", .step = [](Iterate& run) { run.move_to(Vector(10, 1.0)); }});
  BOOST_TEST(to_string(run_task(*instance, settings_for("ESCAPE", 3, 1))->summary.status) ==
             "failed");
}

BOOST_AUTO_TEST_CASE(parameters_versions_and_metrics_of_users_parts_enter_the_content) {
  const Restored restored(region_kinds());
  const auto scaled = [](const InstanceView& view, const Settings& given) {
    const double radius = view.data->at("size").front() * given.at("factor").number;
    return Domain{.oracle = make_oracle("simplex", view.dimension, {{"radius", radius}})};
  };
  define_region({.name = "scaled", .version = 7, .parameters = {{"factor", 1}}, .make = scaled});
  const auto generate = [](std::size_t n, std::uint64_t seed, const Settings& given) {
    return Model{.dimension = n,
                 .f = {squared_norm(given.at("weight").number, n)},
                 .region = {"scaled"},
                 .metrics = {{"sum", [](ConstSpan x) { return dot(x, Vector(x.size(), 1.0)); }}},
                 .data = {{"size", {static_cast<double>(seed)}}}};
  };
  define_family({.name = "spread",
                 .parameters = {positive_parameter("weight", 1, "")},
                 .generate = generate});
  InstanceSpec spec;
  spec.family = "spread";
  spec.size = 4;
  std::set<std::string> contents{inspect(spec).content};
  spec.parameters["weight"] = 2;
  contents.insert(inspect(spec).content);
  spec.region_parameters["factor"] = 2;
  contents.insert(inspect(spec).content);
  define_metric({.name = "seed",
                 .version = 3,
                 .families = {"spread"},
                 .measure = [](const InstanceView& view, ConstSpan) { return view.seed; }});
  const std::string content = inspect(spec).content;
  BOOST_TEST(contents.insert(content).second);
  BOOST_TEST(contents.size() == 4);
  check_mentions(content, {"@user7", "@user3"});

  spec.seed = 3;
  const auto instance = build(spec);
  BOOST_TEST(content_of(*instance) == content);
  const Outcome outcome = *run_task(*instance, settings_for("BPCG", 1000, 1));
  BOOST_TEST(std::abs(outcome.value - 9) < 1e-6);
  BOOST_TEST(outcome.metrics.at(0).second == 3);
  BOOST_TEST(std::abs(outcome.metrics.at(1).second - 6) < 1e-12);
  spec.parameters["weight"] = -1;
  check_refused([&] { inspect(spec); }, {"weight", "positive"});
}

BOOST_AUTO_TEST_CASE(dense_sparse_and_callback_terms_give_one_objective) {
  constexpr int kSize = 15;
  for (unsigned seed = 1; seed <= 4; ++seed) {
    const auto [dense, sparse] = dense_and_sparse(kSize, seed);
    const Quadratic bowl = squared_norm(0.3, kSize);
    const auto phi_at = [&, &q = dense](ConstSpan x) {
      double sum = q.constant + dot(q.linear, x) + 0.15 * dot(x, x);
      for (int i = 0; i < kSize; ++i) sum += x[i] * dot(row_of(q.matrix, i, kSize), x) / 2;
      return sum;
    };
    for (const char* variant : {"DCA-AFW-WS-ES", "auto", "AFW", "PG", "PDCAE"}) {
      for (const std::vector<Term>& f :
           {std::vector<Term>{dense, bowl}, std::vector<Term>{bowl, sparse},
            std::vector<Term>{sparse, as_function(bowl)}}) {
        const Summary summary =
            minimize(
                {.dimension = kSize, .f = f, .region = {"box", {{"lower", -1}}}},
                {.variant = variant, .limits = {.max_outer = 20000}, .stop_on = "stationarity"})
                .summary;
        BOOST_TEST_INFO_SCOPE(variant << ", seed " << seed << ": " << summary.message);
        BOOST_REQUIRE(to_string(summary.status) == "converged");
        BOOST_TEST(std::abs(summary.objective - phi_at(summary.point)) < 1e-10);
        for (int i = 0; i < 2 * kSize; ++i) {
          Vector near = summary.point;
          near[i / 2] = std::clamp(near[i / 2] + (i % 2 == 0 ? 1e-4 : -1e-4), -1.0, 1.0);
          BOOST_TEST(phi_at(near) > summary.objective - 1e-7);
        }
      }
    }
  }
  check_refused([] { minimize({.dimension = 3, .f = {Quadratic{.matrix = Vector(4)}}}); },
                {"quadratic in f", "4 entries"});
}
