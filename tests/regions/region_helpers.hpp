// What the tests of regions share.
#pragma once

#include <boost/test/unit_test.hpp>

#include "numeric/kernels.hpp"
#include "regions/registry.hpp"
#include "tests/input_helpers.hpp"
#include "tests/numeric_helpers.hpp"

namespace dcsweep::test {

inline Vector vertex_for(Region& region, const Vector& direction) {
  Atom vertex;
  region.minimize(direction, vertex);
  return to_dense(vertex, direction.size());
}

inline Vector times(double factor, Vector x) {
  scale(factor, x);
  return x;
}

/// x is the projection of y exactly if it is feasible and no vertex v has <y - x, v - x> > 0.
inline void check_projection(Region& region, const Vector& y) {
  Vector x = y;
  region.abilities().project(x);
  BOOST_TEST(region.violation(x) < 1e-12);
  Vector inward = x;
  add_scaled(-1, y, inward);
  BOOST_TEST(dot(inward, x) - dot(inward, vertex_for(region, inward)) <=
             1e-11 * std::max(1.0, largest(y)));
}

/// Skips a test if the region's library is not in this build.
template <class Make>
auto if_built(Make make) {
  return boost::unit_test::precondition([make](boost::unit_test::test_unit_id) {
    try {
      make();
    } catch (const InputError& error) {
      return std::string_view(error.what()).find("this build lacks") == std::string_view::npos;
    }
    return true;
  });
}

}  // namespace dcsweep::test
