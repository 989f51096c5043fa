// Files that other programs wrote are tested end to end, with h5py.
#include <boost/test/unit_test.hpp>
#include <cmath>

#include "formats/convexity.hpp"
#include "formats/programmes/programme_file.hpp"
#include "tests/input_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

struct InstanceFolder : ScratchFolder {
  VectorData data{2, {2, 1, 1, 2}, {1, 1, 1, 1}, {1, 2}, {3, 4}, {5, 6}, {7, 8}, {0.25, 0.75}, {}};

  [[nodiscard]] VectorData round_trip() const {
    write_instance_file(data, folder / "x.h5");
    QuadraticProgramme programme = read_programme(folder / "x.h5");
    return dense_split(programme);
  }
};

}  // namespace

BOOST_FIXTURE_TEST_CASE(an_instance_reads_back_exactly, InstanceFolder) {
  const VectorData read = round_trip();
  BOOST_TEST(read.n == 2);
  for (const auto part : {&VectorData::A, &VectorData::B, &VectorData::a, &VectorData::b,
                          &VectorData::c, &VectorData::d, &VectorData::x0}) {
    BOOST_TEST((read.*part) == (data.*part));
  }
}

BOOST_FIXTURE_TEST_CASE(rounding_is_evened_out_but_real_asymmetry_is_refused, InstanceFolder) {
  data.A[1] = 1 + 1e-14;
  const VectorData read = round_trip();
  BOOST_TEST(read.A[1] == read.A[2]);
  data.A[1] = 1.5;
  check_refused([&] { return round_trip(); }, {"x.h5", "A[0, 1] is 1.5", "A[1, 0] is 1"});
}

BOOST_FIXTURE_TEST_CASE(a_part_that_is_not_convex_is_named, InstanceFolder) {
  data.B = {1, 3, 3, 1};
  check_refused([&] { return round_trip(); }, {"g is not convex", "eigenvalue -2"});
}

BOOST_FIXTURE_TEST_CASE(a_missing_or_non_finite_part_is_named, InstanceFolder) {
  data.b[1] = NAN;
  check_refused([&] { return round_trip(); }, {"b[1]", "not finite"});
  data.d.clear();
  check_refused([&] { return round_trip(); }, {"d is missing"});
  check_refused([&] { read_programme(put("text.h5", "hello")); }, {"not an HDF5 file"});
}

BOOST_AUTO_TEST_CASE(the_shift_just_covers_the_least_eigenvalue_at_any_scale) {
  for (const double scale : {1e-200, 0.3, 1.0, 1e200}) {
    const std::vector<double> matrix{scale, 3 * scale, 3 * scale, scale};
    const double shift = convexifying_shift(matrix, 2, 1e-12) / scale;
    BOOST_TEST((shift > 2 && shift < 2.02), shift);
  }
  BOOST_TEST(convexifying_shift(std::vector<double>{1, 1, 1, 1}, 2, 1e-12) == 0);
}
