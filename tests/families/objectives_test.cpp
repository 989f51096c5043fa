#include <boost/test/unit_test.hpp>

#include "base/hash.hpp"
#include "families/study/hard_objective.hpp"
#include "formats/programmes/programme_file.hpp"
#include "numeric/kernels.hpp"
#include "terms/plain_objective.hpp"
#include "tests/families/cases.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

void check_close(double a, double b, double size) { BOOST_TEST(std::abs(a - b) <= 1e-10 * size); }

/// Takes the same kinds of step as the subsolvers do, with both objectives.
void check_fast_against_plain(const Instance& instance, int steps, Split split = Split::own) {
  BOOST_TEST_INFO_SCOPE(label(instance));
  const std::size_t n = instance.dimension();
  const auto fast = instance.objective(split);
  const auto plain = make_plain_objective(instance.f(), instance.g(), n, split);
  const auto region = instance.region();
  Vector x_t = instance.start("random", 1);
  fast->move_to(x_t);
  plain->move_to(x_t);
  const double size = recompute(instance, x_t).scale;
  Engine engine(1);
  Atom vertex, other, difference, anchor = fast->as_atom();
  for (int k = 0; k < steps; ++k) {
    region->minimize(uniform(engine, n), vertex);
    region->minimize(uniform(engine, n), other);
    Direction direction{.sparse = &vertex, .of_point = -1};
    if (k % 3 > 0) {
      const Atom* minus = k % 3 == 1 ? &other : &anchor;
      subtract(&vertex, minus, difference);
      direction = {.sparse = &difference, .plus = &vertex, .minus = minus};
    }
    direction.slope = dot(*direction.sparse, plain->gradient()) +
                      direction.of_point * dot(plain->point(), plain->gradient());
    fast->aim(direction);
    plain->aim(direction);
    check_close(fast->slope(0.7), plain->slope(0.7), size);
    check_close(fast->change(0.1), plain->change(0.1), size);
    fast->advance(0.1);
    plain->advance(0.1);
    if (k % 7 == 3) fast->refresh(x_t);
    if (k % 5 == 4) {
      fast->linearize();
      plain->linearize();
      x_t.assign(fast->point().begin(), fast->point().end());
      anchor = fast->as_atom();
      check_close(fast->value(), plain->value(), size);
      const Vector d = uniform(engine, n);
      check_close(fast->ray(d)(-0.3), plain->ray(d)(-0.3), size);
    }
    BOOST_TEST(distance(fast->point(), plain->point()) < 1e-13);
    BOOST_TEST(distance(fast->gradient(), plain->gradient()) <= 1e-11 * size);
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(gradients_match_finite_differences) {
  Engine engine(1);
  for (const auto& instance : small_instances()) {
    BOOST_TEST_INFO_SCOPE(label(*instance));
    for (const Function& function : {instance->f(), instance->g()}) {
      const Vector x = uniform(engine, instance->dimension());
      Vector gradient(x.size()), differences(x.size());
      function.gradient(x, gradient);
      for (std::size_t i = 0; i < x.size(); ++i) {
        Vector above = x, below = x;
        above[i] += 1e-4;
        below[i] -= 1e-4;
        differences[i] = (function.value(above) - function.value(below)) / 2e-4;
      }
      BOOST_TEST(distance(gradient, differences) < 1e-8 * largest(gradient));
    }
  }
}

BOOST_AUTO_TEST_CASE(fast_objectives_follow_the_plain_one_step_by_step) {
  for (const auto& instance : small_instances()) {
    for (const Split split : {Split::own, Split::none})
      check_fast_against_plain(*instance, 40, split);
  }
}

BOOST_AUTO_TEST_CASE(so_do_qaps_that_are_large_enough_to_be_split_into_panels) {
  check_fast_against_plain(*generated("qap", 270), 6);
  check_fast_against_plain(*random_qap(195, false, false, 40), 6);
}

BOOST_AUTO_TEST_CASE(so_do_qaps_of_any_size_and_pattern_of_zeros_on_every_instruction_set) {
  const ScratchFolder scratch;
  Engine engine(2);
  for (int n = 1; n < 60; n += 1 + n / 8) {
    QapData data{n, uniform(engine, n * n), uniform(engine, n * n)};
    const Vector rows = integers(engine, n, 0, 2), columns = integers(engine, n, 0, 2);
    for (int e = 1; e < n * n; ++e) data.a[e] *= rows[e / n] * columns[e % n];
    write_qap(data, scratch.folder / "sparse.dat");
    const auto instance = qap_from_file(scratch.folder / "sparse.dat");
    for_each_instruction_set([&] { check_fast_against_plain(*instance, 6); });
  }
}

BOOST_AUTO_TEST_CASE(so_do_qaps_of_whole_numbers_on_either_side_of_16_and_32_bits) {
  for (const Split split : {Split::own, Split::none}) {
    for (int n = 1; n < 70; n += 1 + n / 3) {
      const auto instance = qap_from(whole_qap(n, 9, 40, n % 2 == 0));
      for_each_instruction_set([&] { check_fast_against_plain(*instance, 16, split); });
    }
    for (const int a : {3, 2000, 9000, 21'000, 23'000, 70'000}) {
      for (const int b : {3, 5000, 21'000, 40'000}) {
        BOOST_TEST_INFO_SCOPE("entries up to " << a << " and " << b);
        check_fast_against_plain(*qap_from(whole_qap(9, a, b)), 12, split);
      }
    }
    check_fast_against_plain(*qap_from(whole_qap(203, 30, 30)), 11, split);
  }
}

BOOST_AUTO_TEST_CASE(so_does_a_qap_of_halves_whose_symmetric_part_is_whole) {
  QapData data = *qap_of(*generated("qap", 6));
  data.a[1] += 0.5;
  data.a[6] += 0.5;
  check_fast_against_plain(*qap_from(data), 12);
}

BOOST_AUTO_TEST_CASE(the_hessian_on_a_face_is_that_of_the_whole_space) {
  Engine engine(3);
  for (const auto& instance : {generated("qap", 37), random_qap(20, false, false, 3)}) {
    const auto objective = instance->objective(Split::none);
    for (const int one_in : {1, 50, 7, 300, 7}) {
      Atom d;
      for (std::size_t i = 0; i < instance->dimension(); ++i) {
        if (engine() % one_in == 0) d.push(i, uniform(engine, 1)[0]);
      }
      const Vector whole = instance->evaluate(to_dense(d, instance->dimension())).gradient;
      Vector part(d.size());
      objective->abilities().phi_hessian(d.index, d.value, part);
      for (std::size_t k = 0; k < d.size(); ++k) check_close(part[k], whole[d.index[k]], 1e3);
    }
  }
}

BOOST_AUTO_TEST_CASE(phi_at_a_permutation_is_the_qap_cost_also_without_symmetry) {
  const auto instance = random_qap(5, false, false);
  const std::vector<int> p{2, 0, 3, 4, 1};
  Vector x(25);
  for (int i = 0; i < 5; ++i) x[i * 5 + p[i]] = 1;
  check_close(recompute(*instance, x).objective, permutation_cost(*instance, p), 100);
  check_refused([&] { permutation_cost(*instance, std::vector{0, 1, 2, 2, 4}); },
                {"no permutation"});
}

BOOST_AUTO_TEST_CASE(softplus_does_not_overflow) {
  BOOST_TEST(softplus(1000) == 1000);
  BOOST_TEST(softplus(-1000) == 0);
  BOOST_TEST(logistic(1000) == 1);
  BOOST_TEST(logistic(-1000) == 0);
}

// Stores name a generated instance by its seed, so these values may never change.
BOOST_AUTO_TEST_CASE(a_seed_gives_the_same_instance_everywhere) {
  const ScratchFolder scratch;
  InstanceSpec spec;
  spec.family = "hard";
  spec.size = 150;
  spec.seed = 7;
  write_instance(spec, scratch.folder / "hard.h5");
  QuadraticProgramme programme = read_programme(scratch.folder / "hard.h5");
  const VectorData data = dense_split(programme);
  BOOST_TEST(to_string(hash_numbers(data.B)) == "693b2dd72db833798948dafed695ae23");
  BOOST_TEST(to_string(hash_numbers(data.d)) == "08a6d73fc63981104e9dc149892d1c11");
  BOOST_TEST(to_string(hash_numbers(data.x0)) == "b2c61c3537df9a113be84dcf3226fb57");
  BOOST_TEST(data.x0 == build(spec)->start("random", 7));
  const auto qap = generated("qap", 20, 7);
  BOOST_TEST(to_string(hash_numbers(qap_of(*qap)->b)) == "e4d491a1894ded77393cc922ace080ce");
  BOOST_TEST(to_string(hash_numbers(qap->start("random", 7))) ==
             "2925b7c5c524ec53c02f6b87d77ad43e");

  // M'M has n on its diagonal on average, and a variance of n beside it.
  double diagonal = 0;
  for (int i = 0; i < 150; ++i) diagonal += data.A[i * 151] / 150;
  BOOST_TEST(std::abs(diagonal - 150) < 6);
}
