#include "numeric/kernels.hpp"

#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <numeric>

#include "numeric/archive.hpp"
#include "numeric/atom.hpp"
#include "tests/numeric_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

// Small integers make every sum exact, so the kernels must match plain loops to the bit.

BOOST_AUTO_TEST_CASE(kernels_match_plain_loops_at_every_length_and_instruction_set) {
  for_each_instruction_set([] {
    Engine engine(1);
    for (std::size_t n = 1; n < 80; ++n) {
      const Vector x = integers(engine, n, -9, 9), y = integers(engine, n, -9, 9);
      BOOST_TEST(dot(x, y) == std::inner_product(x.begin(), x.end(), y.begin(), 0.0));
      BOOST_TEST(position_of_least(x) == std::size_t(std::ranges::min_element(x) - x.begin()));
      const auto large =
          std::find_if(x.begin() + n / 3, x.end(), [](double v) { return v * v > 70; });
      BOOST_TEST(next_at_least(x, n / 3, 9) == std::size_t(large - x.begin()));

      Vector expected(n), added = y, first = y, second = y, combined = y;
      for (std::size_t i = 0; i < n; ++i) expected[i] = 3 * x[i] + y[i];
      add_scaled(3, x, added);
      add_scaled_to_both(3, x, first, second);
      scale(2, combined);
      combine(std::vector<Summand>{{3, x.data()}, {0.5, combined.data()}}, combined);
      for (const Vector& result : {added, first, second, combined}) BOOST_TEST(result == expected);
    }
  });
}

BOOST_AUTO_TEST_CASE(a_transpose_of_any_shape_is_added) {
  for_each_instruction_set([] {
    Engine engine(2);
    for (std::size_t rows = 1; rows < 19; ++rows) {
      const std::size_t columns = 20 - rows;
      const Vector in = integers(engine, rows * columns, -9, 9);
      Vector out(in.size(), 1), expected(in.size());
      for (std::size_t e = 0; e < in.size(); ++e)
        expected[e] = 1 + in[e % columns * rows + e / columns];
      add_transposed(in.data(), rows, out.data(), columns, rows, columns);
      BOOST_TEST(out == expected);
    }
  });
}

BOOST_AUTO_TEST_CASE(a_difference_of_atoms_has_no_zeros) {
  Engine engine(3);
  const Vector x = integers(engine, 50, 0, 2), y = integers(engine, 50, 0, 2);
  Vector expected = x;
  add_scaled(-1, y, expected);
  Atom a, b, difference;
  a.assign(x);
  b.assign(y);
  subtract(&a, &b, difference);
  BOOST_TEST(to_dense(difference, 50) == expected);
  BOOST_TEST(std::ranges::count(difference.value, 0.0) == 0);
}

BOOST_AUTO_TEST_CASE(an_archive_that_is_cut_short_throws) {
  Vector values{1, 2, 3}, loaded;
  Archive saving;
  saving(values);
  const std::string bytes = saving.take_bytes();
  Archive{bytes}(loaded);
  BOOST_TEST(loaded == values);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    BOOST_CHECK_THROW(Archive{std::string_view(bytes).substr(0, size)}(loaded), std::runtime_error);
  }
}

BOOST_AUTO_TEST_CASE(a_lone_non_zero_is_found_at_every_place) {
  for (const double entry : {-1.0, 5e-324, std::nan("")}) {
    for (std::size_t place = 0; place < 50; ++place) {
      Vector x(50);
      x[(place + 1) % 50] = -0.0;
      x[place] = entry;
      std::vector<std::size_t> found;
      for_each_non_zero(x, [&](std::size_t i) { found.push_back(i); });
      BOOST_TEST(found == std::vector<std::size_t>{place});
    }
  }
}
