#include <boost/test/unit_test.hpp>

#include "numeric/kernels.hpp"
#include "tests/families/cases.hpp"
#include "tests/shared_folder.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

template <class Check>
void for_each_case(Check check) {
  for (const auto& instance : small_instances()) {
    const std::vector<std::string> names = variant_names(*instance);
    BOOST_TEST(names.size() > 50);
    for (const std::string& name : names) {
      BOOST_TEST_INFO_SCOPE(name << " on " << label(*instance));
      check(*instance, name);
    }
  }
}

/// The points x_0, x_1, ... of a run.
std::vector<Vector> iterates(const Instance& instance, RunSettings settings, Summary& summary) {
  std::vector<Vector> points{instance.start("random", 1)};
  settings.callback = [&](const Iteration&, ConstSpan x) {
    points.emplace_back(x.begin(), x.end());
  };
  summary = run_task(instance, settings)->summary;
  return points;
}

/// The Frank-Wolfe gap at y of f minus g's tangent at x, from the textbook gradients.
double plain_gap(const Instance& instance, const Vector& x, const Vector& y) {
  Vector gradient(x.size()), tangent(x.size());
  instance.f().gradient(y, gradient);
  instance.g().gradient(x, tangent);
  add_scaled(-1, tangent, gradient);
  Atom vertex;
  instance.region()->minimize(gradient, vertex);
  return dot(gradient, y) - dot(vertex, gradient);
}

double plain_progress(const Instance& instance, const Vector& x, const Vector& y) {
  Vector tangent(x.size());
  instance.g().gradient(x, tangent);
  return instance.f().value(x) - instance.f().value(y) + dot(tangent, y) - dot(tangent, x);
}

void check_same_answer(const Outcome& a, const Outcome& b) {
  BOOST_TEST(to_string(a.summary.status) == to_string(b.summary.status));
  BOOST_TEST(a.summary.point == b.summary.point);
  BOOST_TEST(a.summary.stationarity == b.summary.stationarity);
  BOOST_TEST(a.polished.items == b.polished.items);
  BOOST_TEST(std::ranges::equal(a.summary.trace, b.summary.trace, [](auto& x, auto& y) {
    return x.objective == y.objective && x.dc_gap == y.dc_gap && x.lmo_calls == y.lmo_calls;
  }));
}

}  // namespace

BOOST_AUTO_TEST_CASE(every_iterate_is_feasible_and_lower_and_the_final_gaps_are_true) {
  for_each_case([](const Instance& instance, const std::string& name) {
    RunSettings settings = settings_for(name, 20, 40);
    settings.variant = parse_variant(run_task(instance, settings_for(name, 0, 1))->algorithm);
    Summary summary;
    const std::vector<Vector> points = iterates(instance, settings, summary);
    BOOST_REQUIRE_MESSAGE(summary.status != Status::failed, summary.message);
    BOOST_REQUIRE(points.size() > 1);
    const bool is_monotone = !settings.variant.has("ACC") && !name.starts_with("PDCAE");
    Recomputed before = recompute(instance, points[0]);
    const double noise = 1e-12 * std::max(1.0, before.scale);
    for (std::size_t t = 1; t < points.size(); ++t) {
      const Recomputed now = recompute(instance, points[t]);
      BOOST_TEST(now.infeasibility <= 1e-11);
      if (is_monotone) BOOST_TEST(now.objective <= before.objective + noise);
      BOOST_TEST(std::abs(now.objective - summary.trace[t - 1].objective) <= noise);
      before = now;
    }
    const Vector& last = points.back();
    BOOST_TEST(std::abs(summary.stationarity - plain_gap(instance, last, last)) <= 10 * noise);
    BOOST_TEST((summary.status == Status::converged) == (summary.dc_gap < 1e-6));
    const Variant& v = settings.variant;
    if (v.method->own_test == StopTest::stationarity) {
      BOOST_TEST(std::abs(summary.dc_gap - summary.stationarity) <= 10 * noise);
      return;
    }
    const Vector& x_t = points[points.size() - 2];
    if (summary.status == Status::converged) {
      if (!v.has("ACC")) BOOST_TEST(last == x_t);
      BOOST_TEST(least_dc_gap(instance, v, last) <= summary.dc_gap + 10 * noise);
      return;
    }
    // A boost moves on from the point that the gap is about, and BAL's gap is that of another
    // split.
    const auto moves = [](const DcaOption* option) { return option->boost != nullptr; };
    if (v.has("BAL") || v.parameters.contains("split") || std::ranges::any_of(options_of(v), moves))
      return;
    const double gap = plain_progress(instance, x_t, last) + plain_gap(instance, x_t, last);
    BOOST_TEST(std::abs(summary.dc_gap - gap) <= 10 * noise);
  });
}

// The reported gaps bound the true ones from above, and phi(x_T+1) bounds the minimum, so this is
// stricter than min gap <= 2 (phi(x_0) - phi*) / (T + 1).
BOOST_AUTO_TEST_CASE(early_stopping_keeps_the_convergence_bound) {
  for (const auto& instance : small_instances()) {
    BOOST_TEST_INFO_SCOPE(label(*instance));
    Summary summary;
    const auto points = iterates(*instance, settings_for("DCA-BPCG-WS-ES", 60, 1000000), summary);
    BOOST_REQUIRE_MESSAGE(summary.status != Status::failed, summary.message);
    BOOST_REQUIRE(!summary.trace.empty());
    const double first = recompute(*instance, points[0]).objective;
    double least = INFINITY;
    for (std::size_t t = 0; t < summary.trace.size(); ++t) {
      least = std::min(least, summary.trace[t].dc_gap);
      BOOST_TEST(least <= 2 * (first - summary.trace[t].objective) / double(t + 1) + 1e-6);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_run_resumes_bit_for_bit_from_any_step) {
  for_each_case([](const Instance& instance, const std::string& name) {
    const RunSettings settings = settings_for(name, 17, 5);
    std::vector<std::string> checkpoints;
    Control saving;
    saving.checkpoint_seconds = 0;
    saving.save = [&](std::string bytes) { checkpoints.push_back(std::move(bytes)); };
    const Outcome unbroken = *run_task(instance, settings);
    check_same_answer(*run_task(instance, settings, saving), unbroken);
    BOOST_REQUIRE(!checkpoints.empty());
    for (std::size_t k = 0; k < checkpoints.size(); k += 1 + checkpoints.size() / 3) {
      Control resuming;
      resuming.resume_from = checkpoints[k];
      check_same_answer(*run_task(instance, settings, resuming), unbroken);
    }
  });
}

// From this size on, steps keep the gradient of phi beside that of the model.
BOOST_AUTO_TEST_CASE(so_does_a_qap_of_whole_numbers) {
  const auto instance = qap_from(whole_qap(100, 9, 9, true));
  for (const char* name : {"DCA-BPCG-WS-ES", "DCA-AFW", "DCA-BPCG-FACE(steps=3,split=none)"}) {
    const RunSettings settings = settings_for(name, 6, 3);
    std::vector<std::string> checkpoints;
    Control saving;
    saving.checkpoint_seconds = 0;
    saving.save = [&](std::string bytes) { checkpoints.push_back(std::move(bytes)); };
    const Outcome unbroken = *run_task(*instance, settings, saving);
    BOOST_REQUIRE(checkpoints.size() > 10);
    for (std::size_t k = 0; k < checkpoints.size(); k += 1 + checkpoints.size() / 8) {
      Control resuming;
      resuming.resume_from = checkpoints[k];
      check_same_answer(*run_task(*instance, settings, resuming), unbroken);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_search_resumes_bit_for_bit_from_within_and_between_its_runs) {
  for (const auto& instance : {generated("qap", 9), generated("hard", 30)}) {
    RunSettings settings = settings_for("auto", 10, 5);
    settings.starts = 30;
    std::vector<std::string> checkpoints;
    Control saving;
    saving.checkpoint_seconds = 0;
    saving.save = [&](std::string bytes) { checkpoints.push_back(std::move(bytes)); };
    const Outcome unbroken = *run_task(*instance, settings, saving);
    BOOST_REQUIRE(checkpoints.size() > 24);
    for (std::size_t k = 0; k < checkpoints.size(); k += 1 + k / 30) {
      Control resuming;
      resuming.resume_from = checkpoints[k];
      const Outcome resumed = *run_task(*instance, settings, resuming);
      check_same_answer(resumed, unbroken);
      BOOST_TEST(resumed.total.starts == 30);
      BOOST_TEST(resumed.total.lmo_calls == unbroken.total.lmo_calls);
      BOOST_TEST(resumed.records.size() == unbroken.records.size());
    }
  }
}

BOOST_AUTO_TEST_CASE(every_method_can_be_held_to_stationarity) {
  for (const auto& instance : {generated("quadratic", 30), generated("hard", 12, 3, "simplex")}) {
    for (const char* name : {"auto", "DCA-BPCG-WS-ES", "DCA-BPCG-WS-ES-ACC", "BPCG", "AFW", "PCG",
                             "PG", "PDCAE", "DCA-BPCG-WS(split=lipschitz)"}) {
      BOOST_TEST_INFO_SCOPE(name << " on " << label(*instance));
      RunSettings settings = settings_for(name, 100000, 10000);
      settings.stop_on = StopTest::stationarity;
      const Outcome outcome = *run_task(*instance, settings);
      BOOST_TEST(to_string(outcome.summary.status) == "converged");
      BOOST_TEST(to_string(outcome.stop_on) == "stationarity");
      BOOST_TEST(plain_gap(*instance, outcome.summary.point, outcome.summary.point) < 1e-6);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_run_that_is_stopped_again_and_again_finishes_and_its_time_adds_up) {
  const auto instance = generated("qap", 20);
  const RunSettings settings = settings_for("DCA-BPCG", 4, 2000);
  std::string saved, resumed;
  Control control;
  control.should_stop = [] { return true; };
  control.save = [&](std::string bytes) { saved = std::move(bytes); };
  std::optional<Outcome> outcome;
  int stops = 0;
  for (; !(outcome = run_task(*instance, settings, control)); ++stops) {
    control.resume_from = resumed = saved;
  }
  BOOST_TEST(stops > 2);
  BOOST_TEST(outcome->summary.seconds >= stops * 1e-3);
  check_same_answer(*outcome, *run_task(*instance, settings));

  control.save = [](const std::string&) { throw std::runtime_error("the disk is full"); };
  control.resume_from = {};
  BOOST_CHECK_THROW(run_task(*instance, settings, control), std::runtime_error);
}

BOOST_AUTO_TEST_CASE(threads_do_not_change_the_answer) {
  const auto instance = random_qap(290, false, false);
  for (const char* name : {"DCA-BPCG-WS-ES", "DCA-DICG-EX-FACE-SWAP-BAL"}) {
    RunSettings settings = settings_for(name, 2, 4);
    const Outcome alone = *run_task(*instance, settings);
    for (const int threads : {2, 3}) {
      settings.threads = threads;
      check_same_answer(*run_task(*instance, settings), alone);
    }
  }
}

BOOST_AUTO_TEST_CASE(nor_do_they_on_a_large_qap_of_whole_numbers) {
  const auto instance = generated("qap", 421);
  for (const char* name : {"DCA-BPCG-WS-ES", "auto"}) {
    RunSettings settings = settings_for(name, 2, 6);
    settings.start = is_automatic(settings.variant) ? "barycenter" : "random";
    const Outcome alone = *run_task(*instance, settings);
    settings.threads = 3;
    check_same_answer(*run_task(*instance, settings), alone);
  }
}

BOOST_AUTO_TEST_CASE(the_time_limit_ends_a_subproblem_with_a_usable_answer) {
  const auto instance = generated("qap", 40);
  RunSettings settings = settings_for("DCA-FW", 1000, 1000000000);
  settings.limits.time_limit = 0.02;
  const Outcome outcome = *run_task(*instance, settings);
  BOOST_TEST(to_string(outcome.summary.status) == "time_limit");
  BOOST_TEST(outcome.summary.iterations == 1);
  BOOST_TEST(outcome.rounded_value == permutation_cost(*instance, outcome.rounded.items));
}

BOOST_AUTO_TEST_CASE(an_unreachable_tolerance_stalls_and_a_relative_one_converges) {
  const auto instance = generated("hard", 25);
  RunSettings settings = settings_for("DCA-BPCG-WS-ES", 100000, 1000);
  settings.limits.tolerance = 0;
  BOOST_TEST(to_string(run_task(*instance, settings)->summary.status) == "stalled");
  settings.limits.relative_tolerance = 1e-6;
  const Summary summary = run_task(*instance, settings)->summary;
  BOOST_TEST(to_string(summary.status) == "converged");
  BOOST_TEST(summary.dc_gap <= 1e-6 * std::abs(summary.objective));
}

BOOST_AUTO_TEST_CASE(qaplib_runs_end_where_independent_programs_do, *needs_shared_folder()) {
  const auto run = [](const std::string& name, const char* start) {
    RunSettings settings = settings_for("DCA-BPCG-WS-ES", 500, 10000);
    settings.start = start;
    return run_task(*qap_from_file(shared_folder() / "qaplib" / (name + ".dat")), settings)
        ->summary;
  };
  BOOST_TEST(std::abs(run("nug12", "identity").objective - 580.05739) < 1e-4);
  BOOST_TEST(std::abs(run("tai20a", "identity").objective - 723891.02) < 1e-2);
  BOOST_TEST(run("esc16f", "identity").objective == 0);
  for (const char* name : {"esc32b", "tai64c"}) {
    check_mentions(run(name, "barycenter").message, {"already stationary"});
  }
}
