#include <boost/test/unit_test.hpp>

#include "dcsweep/extend.hpp"
#include "families/qap/qap_balance.hpp"
#include "methods/frank_wolfe/stepper.hpp"
#include "numeric/kernels.hpp"
#include "tests/families/cases.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

/// A linearized objective at a mixture of `count` random vertices.
std::unique_ptr<Objective> at_mixture(const Instance& instance, int count, const char* variant) {
  Vector x(instance.dimension());
  for (int k = 1; k <= count; ++k) add_scaled(1.0 / count, instance.start("random", k), x);
  auto objective = objective_for(instance, parse_variant(variant));
  objective->move_to(x);
  return objective;
}

double phi(const Instance& instance, ConstSpan x) { return recompute(instance, x).objective; }

/// <AD, DB> and |AD + DB|^2 / 4 by their definitions.
std::pair<double, double> cross_and_f(const QapData& data, const Vector& d) {
  const int n = data.n;
  std::pair<double, double> sums;
  for (int entry = 0; entry < n * n; ++entry) {
    double ad = 0, db = 0;
    for (int k = 0; k < n; ++k) {
      ad += data.a[entry / n * n + k] * d[k * n + entry % n];
      db += d[entry / n * n + k] * data.b[k * n + entry % n];
    }
    sums.first += ad * db;
    sums.second += (ad + db) * (ad + db) / 4;
  }
  return sums;
}

}  // namespace

BOOST_AUTO_TEST_CASE(balancing_leaves_phi_unchanged_on_the_polytope_and_its_gap_is_true) {
  for (const auto& instance : small_instances()) {
    if (qap_of(*instance) == nullptr) continue;
    const QapData other = balanced(*qap_of(*instance));
    RunSettings settings = settings_for("DCA-BPCG-BAL", 1, 20);
    settings.start = "barycenter";
    const Vector x_t = instance->start(settings.start, 1);
    const Summary summary = run_task(*instance, settings)->summary;
    Vector d = summary.point;
    add_scaled(-1, x_t, d);
    const auto [cross, f] = cross_and_f(other, d);
    const double noise = 1e-11 * recompute(*instance, x_t).scale;
    BOOST_TEST(std::abs(cross - cross_and_f(*qap_of(*instance), d).first) < noise);
    BOOST_TEST(f < cross_and_f(*qap_of(*instance), d).second);
    BOOST_TEST(std::abs(summary.objective - phi(*instance, summary.point)) < noise);

    // The model is phi(x_t) + <grad phi(x_t), e> + f(e) at x_t + e; differences give its gradient.
    const auto model = [&](const Vector& e) {
      Vector ahead = x_t, behind = x_t;
      add_scaled(1, e, ahead);
      add_scaled(-1, e, behind);
      return (phi(*instance, ahead) - phi(*instance, behind)) / 2 + cross_and_f(other, e).second;
    };
    Vector gradient(d.size());
    for (std::size_t i = 0; i < d.size(); ++i) {
      Vector above = d, below = d;
      above[i] += 1;
      below[i] -= 1;
      gradient[i] = (model(above) - model(below)) / 2;
    }
    Atom vertex;
    instance->region()->minimize(gradient, vertex);
    const double gap = dot(gradient, summary.point) - dot(vertex, gradient) - model(d);
    BOOST_TEST(std::abs(summary.dc_gap - gap) < 10 * noise);
  }
}

BOOST_AUTO_TEST_CASE(the_hessian_on_a_face_matches_differences_of_the_gradient) {
  Engine engine(1);
  for (const auto& instance : small_instances()) {
    BOOST_TEST_INFO_SCOPE(label(*instance));
    const auto objective = at_mixture(*instance, 3, "DCA-FW-FACE");
    const std::vector<std::uint32_t> coordinates = objective->as_atom().index;
    const Vector d = uniform(engine, coordinates.size());
    const Vector x(objective->point().begin(), objective->point().end());
    Vector product(d.size()), expected(d.size());
    objective->abilities().phi_hessian(coordinates, d, product);
    for (const double step : {1e-4, -1e-4}) {
      Vector y = x;
      add_scaled(step, Atom{coordinates, d, {}}, y);
      objective->move_to(y);
      for (std::size_t k = 0; k < d.size(); ++k)
        expected[k] += objective->gradient()[coordinates[k]] / (2 * step);
    }
    BOOST_TEST(distance(product, expected) < 1e-7 * largest(expected));
  }
}

BOOST_AUTO_TEST_CASE(a_shrinking_face_projects_orthogonally_and_stays_feasible) {
  Engine engine(2);
  for (const auto& instance : small_instances()) {
    if (!instance->info().traits.region.faces) continue;
    BOOST_TEST_INFO_SCOPE(label(*instance));
    const auto region = instance->region();
    const auto objective = at_mixture(*instance, 4, "DCA-FW-FACE");
    const auto face = region->abilities().face(objective->sparse_point());
    Vector point(objective->point().begin(), objective->point().end());
    int shrunk = 0;
    for (;; ++shrunk) {
      const std::vector<std::uint32_t> coordinates(face->coordinates().begin(),
                                                   face->coordinates().end());
      const Vector raw = uniform(engine, coordinates.size());
      Vector d = raw, other = uniform(engine, raw.size()), x;
      face->project(d);
      face->project(other);
      if (largest(d) < 1e-9) break;
      BOOST_TEST(std::abs(dot(raw, other) - dot(d, other)) < 1e-11);
      for (const std::uint32_t i : coordinates) x.push_back(point[i]);
      const Face::Obstacle obstacle = face->first_obstacle(x, d);
      add_scaled(obstacle.step, Atom{coordinates, d, {}}, point);
      BOOST_TEST(region->violation(point) < 1e-10);
      BOOST_REQUIRE(face->shrink(obstacle));
    }
    BOOST_TEST(shrunk > 0);
  }
}

BOOST_AUTO_TEST_CASE(the_best_exchange_matches_brute_force) {
  for (const auto& instance : small_instances()) {
    if (!instance->info().traits.quadratic) continue;
    BOOST_TEST_INFO_SCOPE(label(*instance));
    const auto objective = at_mixture(*instance, 3, "DCA-FW-SWAP");
    const bool with_signs = instance->info().traits.region.signed_symmetry;
    const auto n = static_cast<std::size_t>(instance->info().n);
    const std::size_t width = instance->dimension() / n;
    Vector x(objective->point().begin(), objective->point().end());
    double best = objective->value();
    for (std::size_t pair = 0; pair < n * n * (with_signs ? 2 : 1); ++pair) {
      Vector y = x;
      const Span first = mutable_row(y, pair % n, width),
                 second = mutable_row(y, pair / n % n, width);
      if (first.data() == second.data()) continue;
      std::ranges::swap_ranges(first, second);
      if (pair >= n * n) first[0] = -first[0], second[0] = -second[0];
      best = std::min(best, phi(*instance, y));
    }
    const double noise = 1e-11 * recompute(*instance, x).scale;
    BOOST_TEST(std::abs(objective->value() + objective->abilities().best_exchange(with_signs, x) -
                        best) < noise);
    BOOST_TEST(std::abs(phi(*instance, x) - best) < noise);
  }
}

BOOST_AUTO_TEST_CASE(after_a_step_with_qc_no_atom_is_better_than_another) {
  for (const auto& instance : small_instances()) {
    if (!instance->info().traits.quadratic) continue;
    BOOST_TEST_INFO_SCOPE(label(*instance));
    const Variant variant = parse_variant("DCA-FW-WS-QC");
    int checked = 0;
    // One random vertex may be stationary already.
    for (const int seed : {1, 2, 3}) {
      const auto objective = objective_for(*instance, variant);
      objective->move_to(instance->start("random", seed));
      const auto region = instance->region();
      Stepper stepper(*objective, *region, rules_of(variant));
      stepper.begin();
      stepper.measure_gap();
      const double first_gap = stepper.fw_gap();
      for (int k = 0; k < 15 && stepper.step(); ++k, ++checked) {
        BOOST_TEST(stepper.local_gap() <= 1e-5 * first_gap);
        stepper.measure_gap();
      }
    }
    BOOST_TEST(checked > 0);
  }
}

BOOST_AUTO_TEST_CASE(lazy_steps_save_oracle_calls) {
  const auto instance = generated("qap", 10);
  const Summary eager = run_task(*instance, settings_for("DCA-BPCG-WS", 3, 200))->summary;
  const Summary lazy = run_task(*instance, settings_for("DCA-BPCG-WS-LAZY", 3, 200))->summary;
  BOOST_TEST(lazy.lmo_calls < eager.lmo_calls / 2);
}

BOOST_AUTO_TEST_CASE(the_default_converges_from_dense_and_sparse_starts_and_names_itself) {
  std::vector<InstancePointer> instances = small_instances();
  instances.insert(instances.end(), {generated("qap", 30), generated("quadratic", 250, 1, "box")});
  for (const auto& instance : instances) {
    for (const std::string& start : instance->info().starts) {
      BOOST_TEST_INFO_SCOPE(label(*instance) << " from " << start);
      RunSettings settings = settings_for("auto", 500, 10000);
      settings.start = start;
      const Outcome outcome = *run_task(*instance, settings);
      BOOST_TEST(to_string(outcome.summary.status) == "converged");
      BOOST_TEST(recompute(*instance, outcome.summary.point).infeasibility < 1e-11);
      settings.variant = parse_variant(outcome.algorithm);
      BOOST_TEST(!is_automatic(settings.variant));
      BOOST_TEST(run_task(*instance, settings)->summary.point == outcome.summary.point);
    }
  }
}
