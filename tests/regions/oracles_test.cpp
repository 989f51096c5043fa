#include <boost/test/unit_test.hpp>
#include <numeric>

#include "numeric/kernels.hpp"
#include "regions/registry.hpp"
#include "tests/input_helpers.hpp"
#include "tests/numeric_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

/// Every vector of `n` entries from `levels` that `accept` lets through.
template <class Accept>
std::vector<Vector> grid(std::size_t n, const Vector& levels, Accept accept) {
  std::vector<Vector> points;
  for (std::size_t code = 0; code < static_cast<std::size_t>(std::pow(levels.size(), n)); ++code) {
    Vector x(n);
    std::size_t rest = code;
    for (double& entry : x) {
      entry = levels[rest % levels.size()];
      rest /= levels.size();
    }
    if (accept(x)) points.push_back(x);
  }
  return points;
}

auto non_zeros_between(int least, int most) {
  return [=](const Vector& x) {
    const auto count = std::ssize(x) - std::ranges::count(x, 0.0);
    return count >= least && count <= most;
  };
}

void check_against_vertices(const RegionChoice& choice, const std::vector<Vector>& vertices) {
  BOOST_TEST_INFO_SCOPE(choice.signature());
  const std::size_t n = vertices.front().size();
  const std::unique_ptr<Region> region = choice.make(n);
  Engine engine(1);
  Atom vertex;
  for (int round = 0; round < 200; ++round) {
    const Vector direction = round % 2 == 0 ? uniform(engine, n) : integers(engine, n, -1, 1);
    double least = INFINITY;
    for (const Vector& v : vertices) least = std::min(least, dot(v, direction));
    region->minimize(direction, vertex);
    Vector answer = to_dense(vertex, n);
    BOOST_TEST(std::ranges::count(vertices, answer) == 1);
    BOOST_TEST(dot(answer, direction) <= least + 1e-13);
    Point other(n);
    other.assign(vertices[engine() % vertices.size()]);
    BOOST_TEST(std::abs(region->gap(direction, other, vertex) - (dot(other, direction) - least)) <
               1e-13);
    BOOST_TEST(region->violation(answer) == 0);
    add_scaled(-100, uniform(engine, n), answer);
    BOOST_TEST(region->violation(answer) > 1);
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(vector_oracles_match_brute_force) {
  check_against_vertices({"simplex", {}}, grid(9, {0, 1}, non_zeros_between(1, 1)));
  check_against_vertices({"l1-ball", {{"radius", 3}}},
                         grid(6, {-3, 0, 3}, non_zeros_between(1, 1)));
  check_against_vertices({"k-sparse", {{"k", 3}, {"tau", 2}}},
                         grid(7, {-2, 0, 2}, non_zeros_between(3, 3)));
  check_against_vertices({"unit-simplex", {{"radius", 2}}},
                         grid(3, {0, 2}, non_zeros_between(0, 1)));
  check_against_vertices({"box", {{"lower", -2}}}, grid(5, {-2, 1}, non_zeros_between(0, 5)));
  check_against_vertices({"k-sparse", {}}, grid(4, {-10, 10}, non_zeros_between(4, 4)));
}

BOOST_AUTO_TEST_CASE(the_birkhoff_oracle_matches_brute_force) {
  std::vector<Vector> vertices;
  std::vector<int> p{0, 1, 2, 3, 4};
  do {
    vertices.emplace_back(25);
    for (int i = 0; i < 5; ++i) vertices.back()[i * 5 + p[i]] = 1;
  } while (std::next_permutation(p.begin(), p.end()));
  check_against_vertices({"birkhoff", {}}, vertices);

  Engine engine(2);
  const auto region = make_birkhoff(5);
  for (int round = 0; round < 50; ++round) {
    Vector mixture(25);
    for (int k = 0; k < 3; ++k) add_scaled(1.0 / 3, vertices[engine() % 120], mixture);
    const Vector direction = uniform(engine, 25);
    double worst = -INFINITY;
    for (const Vector& v : vertices) {
      if (std::ranges::equal(v, mixture, [](double a, double b) { return a == 0 || b > 0; }))
        worst = std::max(worst, dot(v, direction));
    }
    Point x(25);
    x.assign(mixture);
    Atom away;
    region->abilities().maximize_on_support(direction, x, away);
    BOOST_TEST(std::abs(dot(away, direction) - worst) < 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(the_ball_answers_against_the_direction_at_any_scale) {
  const auto ball = RegionChoice("Euclidean-ball", {{"radius", 10}}).make(3);
  Atom vertex;
  for (const double size : {1.0, 1e-200, 1e200}) {
    ball->minimize(Vector{3 * size, 0, -4 * size}, vertex);
    BOOST_TEST(distance(to_dense(vertex, 3), Vector{-6, 0, 8}) < 1e-14);
  }
  ball->minimize(Vector(3), vertex);
  BOOST_TEST(ball->violation(to_dense(vertex, 3)) == 0);
  BOOST_TEST(ball->longest_step(Vector{6, 0, 0}, Vector{0, 2, 0}, 100) == 4.0,
             boost::test_tools::tolerance(1e-9));
}

// x is the projection of y exactly if it is feasible and no vertex v has <y - x, v - x> > 0.
BOOST_AUTO_TEST_CASE(projections_carry_their_optimality_certificate_at_any_scale) {
  Engine engine(3);
  for (const RegionKind* kind : region_kinds().all()) {
    if (kind->version != 0 || kind->name == "birkhoff") continue;
    for (int round = 0; round < 300; ++round) {
      const std::size_t n = 1 + engine() % 40;
      const double size = std::array{1e-9, 0.1, 1.0, 30.0, 1e13}[round % 5];
      BOOST_TEST_INFO_SCOPE(kind->name << ", n = " << n << ", size " << size);
      const auto region = RegionChoice(kind->name, {}).make(n);
      Vector y = round % 2 == 0 ? uniform(engine, n) : integers(engine, n, -2, 2);
      scale(size, y);
      Vector x = y, inward(n);
      region->abilities().project(x);
      BOOST_TEST(region->violation(x) < 1e-12);
      for (std::size_t i = 0; i < n; ++i) inward[i] = x[i] - y[i];
      Atom vertex;
      region->minimize(inward, vertex);
      BOOST_TEST(dot(inward, x) - dot(vertex, inward) <= 1e-12 * std::max(1.0, size));
    }
  }
}

BOOST_AUTO_TEST_CASE(k_sparse_ties_go_to_the_lowest_index_whatever_came_before) {
  const auto region = make_k_sparse(6, 2, 1);
  Atom vertex;
  region->minimize(Vector{0, 0, 0, 0, 5, 5}, vertex);
  region->minimize(Vector{1, -2, 2, 2, 2, 2}, vertex);
  BOOST_TEST(to_dense(vertex, 6) == (Vector{0, 1, -1, 0, 0, 0}));
}

BOOST_AUTO_TEST_CASE(a_bad_region_is_refused_with_the_cause) {
  check_refused([] { RegionChoice("simplx", {}); }, {"simplx", "did you mean 'simplex'"});
  check_refused([] { RegionChoice("K_Sparse", {{"tao", 1}}); }, {"tao", "'tau'"});
  check_refused([] { RegionChoice("k-sparse", {{"k", 2.5}}).make(5); }, {"whole", "2.5"});
  check_refused([] { RegionChoice("l1-ball", {{"radius", -1}}).make(5); }, {"radius", "positive"});
  check_refused([] { RegionChoice("birkhoff", {}).make(5); }, {"5 is no square"});
}
