#include <numeric>

#include "tests/regions/region_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

void make_spectraplex() { RegionChoice("spectraplex", {}).make(4); }

/// Replaces each of the first `count` runs of `step`-spaced entries, `apart` from each other, by
/// its mirror image in the plane normal to w.
void reflect(Vector& matrix, const Vector& w, std::size_t count, std::size_t apart,
             std::size_t step) {
  for (std::size_t line = 0; line < count; ++line) {
    double along = 0;
    for (std::size_t k = 0; k < w.size(); ++k) along += w[k] * matrix[line * apart + k * step];
    along *= 2 / dot(w, w);
    for (std::size_t k = 0; k < w.size(); ++k) matrix[line * apart + k * step] -= along * w[k];
  }
}

/// U diag(values) V' for random orthogonal U and V, which are the same if `symmetric`.
Vector with_spectrum(Engine& engine, std::size_t rows, std::size_t columns, const Vector& values,
                     bool symmetric) {
  Vector matrix(rows * columns);
  for (std::size_t k = 0; k < values.size(); ++k) matrix[k * columns + k] = values[k];
  for (int round = 0; round < 3; ++round) {
    const Vector w = uniform(engine, columns);
    reflect(matrix, w, rows, columns, 1);
    reflect(matrix, symmetric ? w : uniform(engine, rows), columns, 1, columns);
  }
  return matrix;
}

/// Generic, tied, of rank one, all alike, nearly tied, graded and zero.
std::vector<Vector> spectra(Engine& engine, std::size_t n) {
  Vector one(n), close(n), graded(n);
  one[0] = -1;
  for (std::size_t k = 0; k < n; ++k) {
    close[k] = -1 + 1e-7 * static_cast<double>(k * k);
    graded[k] = std::pow(0.1, k);
  }
  return {uniform(engine, n),
          integers(engine, n, -2, 2),
          one,
          times(-1, one),
          Vector(n, 1),
          Vector(n, -1),
          close,
          graded,
          Vector(n)};
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_lp_ball_attains_the_dual_norm_at_any_scale) {
  Engine engine(4);
  for (const double p : {1.0, 1.02, 1.5, 2.0, 3.0, 200.0}) {
    const auto ball = RegionChoice("lp-ball", {{"p", p}, {"radius", 3}}).make(7);
    for (int round = 0; round < 40; ++round) {
      const Vector d = round % 2 == 0 ? uniform(engine, 7) : integers(engine, 7, -1, 1);
      const Vector v = vertex_for(*ball, times(std::array{1.0, 1e-200, 1e200}[round % 3], d));
      double powers = 0;
      double dual_powers = 0;
      for (std::size_t i = 0; i < 7; ++i) {
        powers += std::pow(std::abs(v[i]) / 3, p);
        dual_powers += std::pow(std::abs(d[i]), p / (p - 1));
      }
      const double dual = p == 1 ? largest(d) : std::pow(dual_powers, (p - 1) / p);
      BOOST_TEST(std::abs(dot(d, v) + 3 * dual) < 1e-12);
      BOOST_TEST(std::abs(powers - 1) < 1e-12);
      BOOST_TEST(std::abs(ball->violation(times(2, v)) - 3) < 1e-12);
    }
    BOOST_TEST(ball->violation(vertex_for(*ball, Vector(7))) == 0);
  }
  check_refused([] { RegionChoice("lp-ball", {{"p", 0.5}}); }, {"p must be", "at least 1"});
}

BOOST_AUTO_TEST_CASE(the_nuclear_ball_finds_a_planted_singular_value, *if_built(make_spectraplex)) {
  Engine engine(5);
  for (const auto& [rows, columns] :
       {std::pair(1, 1), {1, 5}, {6, 1}, {3, 7}, {7, 3}, {40, 40}, {36, 50}, {50, 36}}) {
    const auto ball =
        RegionChoice("nuclear-norm-ball", {{"rows", rows}, {"radius", 2}}).make(rows * columns);
    for (const Vector& values : spectra(engine, std::min(rows, columns))) {
      BOOST_TEST_INFO_SCOPE(rows << " x " << columns << ", from " << values[0]);
      const Vector d = with_spectrum(engine, rows, columns, values, false);
      for (const double size : {1.0, 1e-200, 1e200}) {
        const Vector v = vertex_for(*ball, times(size, d));
        BOOST_TEST(std::abs(dot(d, v) + 2 * largest(values)) < 1e-11);
        BOOST_TEST(ball->violation(v) < 1e-13);
        BOOST_TEST(vertex_for(*ball, times(size, d)) == v);
      }
      const double norm = sum_terms(values.size(), [&](auto k) { return std::abs(values[k]); });
      BOOST_TEST(std::abs(ball->violation(times(5, d)) - std::max(5 * norm - 2, 0.0)) < 1e-11);
      for (const double size : {0.01, 3.0, 1e9}) check_projection(*ball, times(size, d));
    }
  }
  check_refused([] { RegionChoice("nuclear-ball", {}).make(6); }, {"needs rows", "6"});
  check_refused([] { RegionChoice("nuclear-ball", {{"rows", 4}}).make(6); }, {"6", "4 rows"});
}

BOOST_AUTO_TEST_CASE(the_spectraplex_finds_a_planted_eigenvalue, *if_built(make_spectraplex)) {
  Engine engine(6);
  for (const std::size_t n : {1, 2, 7, 40, 64}) {
    const auto region = RegionChoice("spectraplex", {{"radius", 2}}).make(n * n);
    for (const Vector& values : spectra(engine, n)) {
      BOOST_TEST_INFO_SCOPE("n = " << n << ", from " << values[0]);
      Vector d = with_spectrum(engine, n, n, values, true);
      const double trace = std::accumulate(values.begin(), values.end(), 0.0);
      const double least = std::ranges::min(values);
      BOOST_TEST(std::abs(region->violation(d) - std::max(-least, std::abs(trace - 2))) < 1e-11);
      // A skew part changes nothing for a symmetric vertex.
      d[n - 1] += 0.5;
      d[(n - 1) * n] -= 0.5;
      for (const double size : {1.0, 1e-200, 1e200}) {
        const Vector v = vertex_for(*region, times(size, d));
        BOOST_TEST(std::abs(dot(d, v) - 2 * least) < 1e-11);
        BOOST_TEST(region->violation(v) < 1e-13);
      }
      for (const double size : {0.01, 3.0, 1e9}) check_projection(*region, times(size, d));
    }
  }
  check_refused([] { RegionChoice("spectraplex", {}).make(6); }, {"6 is no square"});
}
