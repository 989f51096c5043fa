#include "regions/constraints.hpp"

#include <bit>
#include <optional>

#include "formats/constraints/mps.hpp"
#include "numeric/archive.hpp"
#include "tests/regions/region_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

constexpr double kFar = INFINITY;

struct DenseRow {
  double least;
  Vector a;
  double most;
};

LinearConstraints constraints(const Vector& lower, const Vector& upper,
                              const std::vector<DenseRow>& rows = {}) {
  LinearConstraints c;
  c.lower = lower;
  c.upper = upper;
  for (const DenseRow& row : rows) {
    for (std::size_t j = 0; j < row.a.size(); ++j) c.add_entry(j, row.a[j]);
    c.end_row(row.least, row.most);
  }
  return c;
}

void make_triangle() { region_of(constraints({0, 0}, {1, 1}, {{-kFar, {1, 2}, 1}})); }

/// By Gauss and Jordan, of rows that end with their right-hand side.
std::optional<Vector> meeting_point(std::vector<Vector> planes) {
  const std::size_t n = planes.size();
  for (std::size_t j = 0; j < n; ++j) {
    std::swap(planes[j], *std::ranges::max_element(planes.begin() + j, planes.end(), {},
                                                   [j](auto& row) { return std::abs(row[j]); }));
    if (std::abs(planes[j][j]) < 1e-9) return {};
    scale(1 / planes[j][j], planes[j]);
    for (std::size_t i = 0; i < n; ++i) {
      if (i != j) add_scaled(-planes[i][j], planes[j], planes[i]);
    }
  }
  Vector x;
  for (const Vector& row : planes) x.push_back(row.back());
  return x;
}

/// Tries every choice of n sides.
std::vector<Vector> all_vertices(const Vector& lower, const Vector& upper,
                                 std::vector<DenseRow> rows) {
  const std::size_t n = lower.size();
  for (std::size_t j = 0; j < n; ++j) {
    rows.push_back({lower[j], Vector(n), upper[j]});
    rows.back().a[j] = 1;
  }
  std::vector<Vector> sides, vertices;
  for (const DenseRow& row : rows) {
    for (const double side : {row.least, row.most}) {
      if (std::isfinite(side)) sides.emplace_back(row.a).push_back(side);
    }
  }
  for (unsigned chosen = 0; chosen < 1U << sides.size(); ++chosen) {
    if (std::popcount(chosen) != static_cast<int>(n)) continue;
    std::vector<Vector> planes;
    for (std::size_t k = 0; k < sides.size(); ++k) {
      if ((chosen >> k & 1) != 0) planes.push_back(sides[k]);
    }
    const std::optional<Vector> x = meeting_point(planes);
    if (x && std::ranges::all_of(rows, [&](const DenseRow& row) {
          return dot(row.a, *x) >= row.least - 1e-9 && dot(row.a, *x) <= row.most + 1e-9;
        })) {
      vertices.push_back(*x);
    }
  }
  return vertices;
}

/// The region is the given one with variable j multiplied by units[j].
void check_oracle(Region& region, const std::vector<Vector>& vertices, const Vector& units,
                  Engine& engine) {
  const std::size_t n = units.size();
  for (int round = 0; round < 12; ++round) {
    const Vector d = round % 2 == 0 ? integers(engine, n, -1, round == 0 ? -1 : 1)
                                    : times(round == 1 ? 0 : 1, uniform(engine, n));
    Vector direction = times(std::array{1.0, 1e-150, 1e150}[round % 3], d);
    for (std::size_t j = 0; j < n; ++j) direction[j] /= units[j];
    Vector v = vertex_for(region, direction);
    BOOST_TEST(region.violation(v) <= 1e-12 * largest(units));
    for (std::size_t j = 0; j < n; ++j) v[j] /= units[j];
    double least = kFar;
    double nearest = kFar;
    for (const Vector& other : vertices) {
      least = std::min(least, dot(d, other));
      nearest = std::min(nearest, distance(v, other));
    }
    BOOST_TEST(std::abs(dot(d, v) - least) < 1e-10);
    BOOST_TEST(nearest < 1e-10);
  }
}

/// The Birkhoff polytope, which is degenerate and has a row too many, with one more inequality.
LinearConstraints cut_assignments(std::size_t n) {
  LinearConstraints c = constraints(Vector(n * n), Vector(n * n, kFar));
  for (std::size_t line = 0; line < 2 * n; ++line) {
    for (std::size_t k = 0; k < n; ++k) c.add_entry(line < n ? line * n + k : k * n + line - n, 1);
    c.end_row(1, 1);
  }
  for (std::size_t k = 0; k < n * n; k += 5) c.add_entry(k, 1);
  c.end_row(-kFar, 0.25 * static_cast<double>(n));
  return c;
}

constexpr std::string_view kEveryKind = R"(* A comment.
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  COST
 L  BELOW
 G  ABOVE
 E  UPWARD
 E  DOWNWARD
 E  PLAIN
COLUMNS
    A         COST               1.0   BELOW              2.0
    A         ABOVE              3.0
    B         UPWARD             4.0   DOWNWARD           5.0
    C         PLAIN              6.0
    D         COST               1.0
    E         COST               1.0
RHS
    RHS       BELOW             10.0   ABOVE              1.0
    RHS       UPWARD             2.0   DOWNWARD           3.0
    RHS       COST               7.0
RANGES
              ABOVE             -4.0   UPWARD             1.0
              DOWNWARD          -2.0
BOUNDS
 UP BND       A                 -1.0
 FR BND       B
 FX BND       C                  2.5
 LO BND       D                 -3.0
 UP BND       D                 1e30
 MI BND       E
ENDATA
)";

}  // namespace

BOOST_AUTO_TEST_CASE(constraints_get_the_fastest_region_that_they_describe) {
  Engine engine(7);
  const auto check = [&](std::string_view name, const Vector& lower, const Vector& upper,
                         const std::vector<DenseRow>& rows) {
    BOOST_TEST_INFO_SCOPE(name);
    const ConstrainedRegion found = region_of(constraints(lower, upper, rows));
    BOOST_TEST(found.name == name);
    BOOST_TEST((found.features.faces && found.features.projection));
    check_oracle(*found.make(), all_vertices(lower, upper, rows), Vector(3, 1), engine);
    for (const double size : {0.1, 3.0, 1e9}) {
      check_projection(*found.make(), times(size, uniform(engine, 3)));
    }
  };
  const Vector zeros(3), ones(3, 1), none(3, kFar);
  check("box", {-1, 2, 0}, {0, 2, 5}, {});
  check("box", zeros, {1, 1, kFar}, {{-4, {0, 0, -2}, kFar}, {-kFar, {1, 2, 1}, 5}});
  check("simplex", zeros, none, {{-6, {-2, -2, -2}, -6}});
  check("simplex", zeros, ones, {{-kFar, ones, 1}, {1, ones, kFar}});
  check("unit-simplex", zeros, none, {{-kFar, ones, 2}});
  check("hypersimplex", zeros, ones, {{2, ones, 2}});
  check("hypersimplex", zeros, ones, {{3, ones, 3}});
  check("hypersimplex", zeros, Vector(3, 0.4), {{1, ones, 1}});
}

BOOST_AUTO_TEST_CASE(the_hypersimplex_breaks_ties_by_index_and_repairs_within_its_face) {
  const auto region = RegionChoice("hypersimplex", {{"k", 2.5}}).make(5);
  BOOST_TEST(vertex_for(*region, {1, 0, -1, 0, 0}) == (Vector{0, 1, 1, 0.5, 0}));
  Vector x{1, 0, 0.75 - 1e-6, 0.75, 0};
  region->repair(x);
  BOOST_TEST(distance(x, Vector{1, 0, 0.75 - 5e-7, 0.75 + 5e-7, 0}) < 1e-15);
  check_refused([] { RegionChoice("hypersimplex", {{"k", 6}}).make(5); }, {"empty", "k = 6"});
}

BOOST_AUTO_TEST_CASE(the_polytope_oracle_matches_brute_force_in_any_units,
                     *if_built(make_triangle)) {
  Engine engine(8);
  int solved = 0;
  for (int round = 0; round < 120; ++round) {
    BOOST_TEST_INFO_SCOPE("round " << round);
    const Vector lower = integers(engine, 4, -2, 0);
    const Vector upper = integers(engine, 4, 0, 3);
    std::vector<DenseRow> rows;
    for (const double width : {0.0, 2.0, kFar}) {
      const double side = integers(engine, 1, -2, 1)[0];
      rows.push_back({side, integers(engine, 4, -2, 2), side + width});
    }
    const double span = round % 2 == 0 ? 0 : 8;
    Vector units = uniform(engine, 4);
    for (double& unit : units) unit = std::pow(10, span * unit);
    LinearConstraints c = constraints(lower, upper, rows);
    for (std::size_t j = 0; j < 4; ++j) {
      c.lower[j] *= units[j];
      c.upper[j] *= units[j];
    }
    for (std::size_t i = 0; i < 3; ++i) {
      const double factor = std::pow(10, span * uniform(engine, 1)[0]);
      for (std::size_t j = 0; j < 4; ++j) c.value[4 * i + j] *= factor / units[j];
      c.row_lower[i] *= factor;
      c.row_upper[i] *= factor;
    }
    const std::vector<Vector> vertices = all_vertices(lower, upper, rows);
    if (vertices.empty()) {
      check_refused([&] { region_of(c); }, {"is empty"});
    } else {
      check_oracle(*region_of(c).make(), vertices, units, engine);
      ++solved;
    }
  }
  BOOST_TEST((solved > 40 && solved < 110));
}

BOOST_AUTO_TEST_CASE(a_resumed_polytope_gives_the_same_vertices_bit_for_bit,
                     *if_built(make_triangle)) {
  Engine engine(9);
  const RegionMaker make = region_of(cut_assignments(8)).make;
  const auto unbroken = make();
  int told_by_the_basis = 0;
  for (int round = 0; round < 60; ++round) {
    Archive saved;
    unbroken->transfer(saved);
    const std::string bytes = saved.take_bytes();
    Archive loaded(bytes);
    const auto resumed = region_of(cut_assignments(8)).make();
    resumed->transfer(loaded);
    const Vector direction = round % 3 == 0 ? uniform(engine, 64) : integers(engine, 64, 0, 1);
    const Vector expected = vertex_for(*unbroken, direction);
    told_by_the_basis += vertex_for(*make(), direction) != expected ? 1 : 0;
    BOOST_TEST(vertex_for(*resumed, direction) == expected);
  }
  BOOST_TEST(told_by_the_basis > 10);
}

BOOST_AUTO_TEST_CASE(a_walk_along_shrinking_faces_stays_inside_and_ends_at_a_vertex,
                     *if_built(make_triangle)) {
  Engine engine(10);
  for (const LinearConstraints& c :
       {cut_assignments(10), constraints(times(9, uniform(engine, 100)), Vector(100, 10))}) {
    const auto region = region_of(c).make();
    Vector x(100);
    for (int k = 0; k < 64; ++k) add_scaled(1.0 / 64, vertex_for(*region, uniform(engine, 100)), x);
    Point start(100);
    start.assign(x);
    const auto face = region->abilities().face(start);
    int steps = 0;
    for (; steps <= 100; ++steps) {
      const auto free = face->coordinates();
      const Vector raw = uniform(engine, free.size());
      Vector d = raw, here, whole(100);
      face->project(d);
      BOOST_TEST(std::abs(dot(raw, d) - dot(d, d)) < 1e-11);
      if (largest(d) < 1e-11) break;
      for (std::size_t k = 0; k < d.size(); ++k) {
        here.push_back(x[free[k]]);
        whole[free[k]] = d[k];
      }
      const Face::Obstacle obstacle = face->first_obstacle(here, d);
      if (steps == 0) {
        BOOST_TEST(std::abs(region->longest_step(x, whole, 1e9) - obstacle.step) < 1e-12);
      }
      add_scaled(obstacle.step, whole, x);
      BOOST_TEST(region->violation(x) < 1e-12);
      Vector beyond = x;
      add_scaled(1e-3 / largest(whole), whole, beyond);
      BOOST_TEST(region->violation(beyond) > 1e-9);
      BOOST_REQUIRE(face->shrink(obstacle));
    }
    BOOST_TEST((steps > 60 && steps <= 100));
  }
}

BOOST_AUTO_TEST_CASE(a_polytope_repairs_drift_without_leaving_its_bounds,
                     *if_built(make_triangle)) {
  const auto region = region_of(constraints(Vector(3), Vector(3, 1), {{1, {1, 2, 3}, 1}})).make();
  Vector x{0.5 + 1e-7, 0.25, -1e-9};
  region->repair(x);
  BOOST_TEST(std::abs(x[0] + 2 * x[1] - 1) < 1e-15);
  BOOST_TEST((x[2] == 0 && std::abs(x[0] - 0.5) < 2e-7));
}

BOOST_AUTO_TEST_CASE(an_empty_or_unbounded_region_is_refused_saying_which,
                     *if_built(make_triangle)) {
  const auto check = [](std::string_view cause, const Vector& lower, const Vector& upper,
                        const std::vector<DenseRow>& rows) {
    check_refused([&] { region_of(constraints(lower, upper, rows)); }, {cause});
  };
  const Vector zeros(2), above(2, kFar), below(2, -kFar);
  check("empty: variable 2 of 2", {0, 3}, {1, 2}, {});
  check("empty: no point within the bounds meets constraint 1", zeros, {1, 1}, {{3, {1, 1}, 3}});
  check("empty", zeros, above, {{1, {1, 1}, 1}, {2, {1, 1}, 2}});
  check("empty", below, above, {{1, {1, -1}, kFar}, {1, {-1, 1}, kFar}});
  check("unbounded: variable 2 of 2 has no upper", zeros, {1, kFar}, {});
  check("unbounded", zeros, above, {{1, {1, 1}, kFar}});
  check("unbounded", zeros, above, {{0, {1e-8, -1e8}, 0}});
  check("unbounded", below, above, {{-1, {1, 1}, 1}});
  check("not a number", {0, NAN}, {1, 1}, {});
  const auto diamond = region_of(constraints(below, above, {{-1, {1, 1}, 1}, {-1, {1, -1}, 1}}));
  BOOST_TEST(distance(vertex_for(*diamond.make(), {1, 3}), Vector{0, -1}) < 1e-15);
}

BOOST_AUTO_TEST_CASE(mps_gives_every_kind_of_side_and_bound_in_either_form) {
  const std::string fixed(kEveryKind);
  const std::string free = replace_all(replace_all(fixed, "   ", " "), "\n ", "\n");
  for (const std::string& text : {fixed, free, replace_all(fixed, "UPWARD", "UP  WD")}) {
    const LinearConstraints c = parse_mps(text);
    BOOST_TEST(c.lower == (Vector{-kFar, -kFar, 2.5, -3, -kFar}));
    BOOST_TEST(c.upper == (Vector{-1, kFar, 2.5, kFar, kFar}));
    BOOST_TEST(c.row_lower == (Vector{-kFar, 1, 2, 1, 0}));
    BOOST_TEST(c.row_upper == (Vector{10, 5, 3, 3, 0}));
    BOOST_TEST(c.value == (Vector{2, 3, 4, 5, 6}));
    BOOST_TEST(c.column == (std::vector<std::uint32_t>{0, 0, 1, 1, 2}));
  }
}

BOOST_AUTO_TEST_CASE(a_bad_mps_file_is_refused_with_its_line) {
  const auto check = [](std::string_view from, std::string_view to, std::string_view cause) {
    check_refused([&] { parse_mps(replace_all(kEveryKind, from, to)); }, {cause});
  };
  check("ENDATA", "", "cut short");
  check("C         PLAIN", "C         PLANE", "line 16: there is no row 'PLANE'");
  check("6.0", "six", "line 16: 'six' is not a number");
  check("COLUMNS\n", "COLUMNS\n M 'MARKER' 'INTORG'\n", "line 13: the variables must be contin");
  check(" MI ", " BV ", "line 32: the variables must be continuous");
  check("RHS       COST", "TWO       COST", "second set");
  check("ENDATA", "SOS\n S1 SOS\nENDATA", "not linear");
  check("ENDATA", "QUADOBJ\n A A 1\nQCMATRIX PLAIN\nENDATA", "not linear");
}

BOOST_AUTO_TEST_CASE(a_region_goes_by_the_content_of_its_file) {
  const ScratchFolder scratch;
  const auto box = [&](const std::string& name, std::string_view text) {
    return RegionChoice("box", {{"file", scratch.put(name, text).string()}});
  };
  const RegionChoice first = box("a.csv", "name,upper,lower\nx,1,-2\ny,4,3\n");
  BOOST_TEST(box("b.csv", "name,upper,lower\r\nx,1,-2\r\ny,4,3\r\n").signature() ==
             first.signature());
  const RegionChoice changed = box("a.csv", "0 1\n5 6\n");
  BOOST_TEST(changed.signature() != first.signature());
  BOOST_TEST(vertex_for(*changed.make(2), {1, -1}) == (Vector{0, 6}));
  BOOST_TEST(vertex_for(*first.make(2), {1, -1}) == (Vector{-2, 4}));
  BOOST_TEST(RegionChoice("box", {}).signature() == "box(lower=0,upper=1)");

  check_refused([&] { first.make(3); }, {"a.csv", "2 variables", "3"});
  check_refused([&] { box("c.txt", "0 1\n0 inf\n").make(2); }, {"c.txt", "unbounded"});
  check_refused([&] { box("d.txt", "0 1\n0 1\n0 1 2\n").make(2); }, {"d.txt", "line 3"});
  check_refused([] { RegionChoice("polytope", {{"file", "absent.mps"}}); }, {"absent.mps"});
  check_refused([] { RegionChoice("polytope", {}).make(2); }, {"needs file"});
}
