#include "formats/instance_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <map>
#include <string>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/convexity.hpp"
#include "formats/entry_limit.hpp"
#include "formats/hdf5_names.hpp"
#include "formats/hdf5_storage.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// Room for the rounding of a product such as M'M, in double, single and half precision.
constexpr double kDoublePrecision = 1e-12;
constexpr double kSinglePrecision = 1e-6;
constexpr double kHalfPrecision = 1e-3;
/// Room for doubles that went through an inverse, or through single precision.
constexpr double kComputedPrecision = 1e-7;

struct Array {
  std::vector<hsize_t> shape;
  /// Of its type, against the whole matrix. It decides the split of Q, and so a task's id.
  double precision = kDoublePrecision;
  /// Of its numbers, against their own rows and columns.
  double local_precision = 0;
  std::vector<double> values;
};

using Arrays = std::map<std::string, Array>;
using Names = std::vector<std::string>;
using Warnings = std::vector<std::string>;

bool is_matrix_name(const std::string& name) { return name == "A" || name == "B" || name == "Q"; }

std::string shape_text(const Array& array) {
  return array.shape.empty() ? "a single number"
                             : fmt::format("of shape {}", fmt::join(array.shape, " x "));
}

std::string entry_name(const std::string& name, std::size_t index, std::size_t n) {
  return is_matrix_name(name) ? fmt::format("{}[{}, {}]", name, index / n, index % n)
                              : fmt::format("{}[{}]", name, index);
}

Names choose_datasets(hid_t file) {
  const Names present = h5::root_names(file);
  const auto has = [&](const std::string& name) { return std::ranges::count(present, name) > 0; };
  if (has("Q") && (has("A") || has("B"))) {
    throw InputError(
        "it holds Q as well as A or B; keep either Q and q, or A, B, a and b (constraints are not "
        "read from a file)");
  }
  Names names = has("Q") ? Names{"Q"} : Names{"A", "B"};
  if (has("c") || has("d")) names.insert(names.end(), {"c", "d"});
  for (const std::string& name : names) {
    if (has(name)) continue;
    throw InputError(fmt::format(
        "the dataset {} is missing: an instance has A and B, or Q, and c only with d; a linear "
        "term is a, b or q; this file has {}",
        name, present.empty() ? "nothing" : quote(fmt::to_string(fmt::join(present, ", ")))));
  }
  for (const std::string& name : has("Q") ? Names{"q"} : Names{"a", "b"}) {
    if (has(name)) names.push_back(name);
  }
  if (has("x0") || has("X0")) names.emplace_back(has("x0") ? "x0" : "X0");
  return names;
}

Array describe(hid_t file, const std::string& name, Warnings& warnings) {
  const h5::Handle dataset = h5::open_dataset(file, name, name);
  const h5::Handle type(H5Dget_type(dataset), "read the type of " + name);
  const h5::Handle space(H5Dget_space(dataset), "read the shape of " + name);
  const H5T_class_t kind = H5Tget_class(type);
  const std::size_t bytes = H5Tget_size(type);
  // h5py writes a boolean as an enumeration, and Julia and PyTables as a byte of bits.
  if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM &&
      (kind != H5T_BITFIELD || bytes != 1)) {
    throw InputError(name + " must hold real numbers, as floats, integers or booleans");
  }
  if (kind == H5T_ENUM && (H5Tget_nmembers(type) != 2 || H5Tget_member_index(type, "TRUE") < 0)) {
    warnings.push_back(name + " is an enumeration; its codes are taken as numbers");
  }
  if (H5Sget_simple_extent_type(space) == H5S_NULL) throw InputError(name + " is empty");
  Array array;
  if (kind == H5T_FLOAT && bytes < sizeof(double)) {
    array.precision = kSinglePrecision;
    array.local_precision = bytes < sizeof(float) ? kHalfPrecision : kSinglePrecision;
  }
  array.shape = h5::shape_of(dataset);
  return array;
}

std::vector<double> read_values(hid_t file, const std::string& name, std::size_t count,
                                Warnings& warnings) {
  const h5::Handle dataset = h5::open_dataset(file, name, name);
  const h5::Handle type(H5Dget_type(dataset), "read the type of " + name);
  if (H5Tget_class(type) == H5T_BITFIELD) {
    std::vector<unsigned char> bytes(count);
    h5::read_stored(dataset, name, H5T_NATIVE_B8, bytes.data(), warnings);
    return {bytes.begin(), bytes.end()};
  }
  std::vector<double> values(count);
  h5::read_stored(dataset, name, H5T_NATIVE_DOUBLE, values.data(), warnings);
  return values;
}

/// An absent linear term is zero. That needs a word if it may be there under another name, or
/// if its partner is.
void add_linear_terms(Arrays& arrays, std::size_t n, bool has_unused, Warnings& warnings) {
  const bool doubtful = has_unused || arrays.contains("a") || arrays.contains("b");
  for (const std::string& name : arrays.contains("Q") ? Names{"q"} : Names{"a", "b"}) {
    if (arrays.contains(name)) continue;
    arrays[name].values.resize(n);
    if (doubtful) warnings.push_back("the linear term " + name + " is missing, and is taken as 0");
  }
}

std::size_t size_from(const std::string& name, const Array& matrix) {
  const std::vector<hsize_t>& shape = matrix.shape;
  if (shape.size() != 2 || shape[0] != shape[1] || shape[0] == 0) {
    throw InputError(
        fmt::format("{} must be a square matrix, but is {}", name, shape_text(matrix)));
  }
  if (shape[0] > kMaxVectorSize) {
    throw InputError(fmt::format("{} is {}, above the size limit of {}", name, shape_text(matrix),
                                 kMaxVectorSize));
  }
  return shape[0];
}

/// MATLAB and Julia write a vector as a row or a column as readily as flat.
void check_shape(const std::string& name, const Array& array, hsize_t n) {
  using Shape = std::vector<hsize_t>;
  const Shape& shape = array.shape;
  if (is_matrix_name(name)) {
    if (shape == Shape{n, n}) return;
    throw InputError(fmt::format("{} must be {} x {}, but is {}", name, n, n, shape_text(array)));
  }
  if (shape == Shape{n} || shape == Shape{n, 1} || shape == Shape{1, n}) return;
  throw InputError(
      fmt::format("{} must be a vector of length {}, but is {}", name, n, shape_text(array)));
}

/// Every shape is checked before anything large is allocated.
Arrays read_arrays(const fs::path& path, Warnings& warnings) {
  const auto held = h5::lock();
  if (!std::ifstream(path)) {
    throw InputError("cannot read it: " + std::generic_category().message(errno));
  }
  if (!h5::is_hdf5(path)) throw InputError("this is not an HDF5 file");
  const h5::Handle file = h5::open_file(path);
  const Names names = choose_datasets(file);
  Arrays arrays;
  for (const std::string& name : names) arrays[name] = describe(file, name, warnings);
  const std::size_t n = size_from(names.front(), arrays[names.front()]);
  for (const auto& [name, array] : arrays) check_shape(name, array, n);
  for (auto& [name, array] : arrays) {
    array.values = read_values(file, name, is_matrix_name(name) ? n * n : n, warnings);
  }
  const std::string unused = h5::describe_unused(file, names);
  if (!unused.empty()) {
    warnings.push_back(fmt::format(
        "ignoring {}; only {} {} read, and bounds and constraints come from the region alone",
        unused, fmt::join(names, ", "), names.size() == 1 ? "is" : "are"));
  }
  add_linear_terms(arrays, n, !unused.empty(), warnings);
  return arrays;
}

void check_entries(const std::string& name, const Array& array, std::size_t n) {
  const auto bad =
      std::ranges::find_if_not(array.values, [](double x) { return std::abs(x) <= kMaxEntry; });
  if (bad == array.values.end()) return;
  const std::string cause =
      std::isfinite(*bad)
          ? fmt::format("beyond the limit of {} for an entry, past which sums may overflow",
                        kMaxEntry)
          : "not finite";
  throw InputError(fmt::format("{} is {}, which is {} (indices count from 0)",
                               entry_name(name, bad - array.values.begin(), n), *bad, cause));
}

/// A type can be wider than its numbers are exact. Small whole numbers were never rounded.
double precision_of_numbers(const std::vector<double>& values) {
  const auto is_small_whole = [](double x) { return std::abs(x) < 0x1p24 && x == std::floor(x); };
  const auto is_single = [](double x) {
    return std::abs(x) < 0x1p127 && x == static_cast<float>(x);
  };
  if (std::ranges::all_of(values, is_small_whole)) return 0;
  return std::ranges::all_of(values, is_single) ? kSinglePrecision : kComputedPrecision;
}

void symmetrise(const std::string& name, Array& matrix, std::size_t n) {
  std::vector<double> row_size(n);
  for (std::size_t i = 0; i < n; ++i) {
    const auto [least, most] = std::ranges::minmax(std::span(matrix.values).subspan(i * n, n));
    row_size[i] = std::max(-least, most);
  }
  const double anywhere = matrix.precision * std::ranges::max(row_size);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 1; j < n; ++j) {
      double& upper = matrix.values[i * n + j];
      double& lower = matrix.values[j * n + i];
      const double here = matrix.local_precision * std::min(row_size[i], row_size[j]);
      if (std::abs(upper - lower) > 10 * std::max(anywhere, here)) {
        throw InputError(fmt::format(
            "{0} is not symmetric: {1} is {2} but {3} is {4}; ({0} + {0}') / 2 gives the same "
            "objective",
            name, entry_name(name, i * n + j, n), upper, entry_name(name, j * n + i, n), lower));
      }
      if (upper != lower) upper = lower = upper / 2 + lower / 2;
    }
  }
}

void check_convex(const char* part, const char* name, const Array& matrix, int n,
                  Warnings& warnings) {
  if (is_positive_semidefinite(matrix.values, n, matrix.precision)) return;
  const bool rounded = is_semidefinite_at_unit_diagonal(matrix.values, n, matrix.local_precision);
  if (rounded && matrix.local_precision >= kSinglePrecision) return;
  const std::string cause =
      fmt::format("{} is not positive semidefinite, as it has the eigenvalue {:.3g}", name,
                  least_eigenvalue(matrix.values, n));
  const char* advice = "to have dcsweep split the objective, store Q = A - B and q = a - b instead";
  if (!rounded || matrix.local_precision == 0) {
    throw InputError(fmt::format("{} is not convex: {}; {}", part, cause, advice));
  }
  warnings.push_back(fmt::format("{}, which is taken for rounding; {}", cause, advice));
}

void split_indefinite(Arrays& arrays, std::size_t n) {
  Array& a = arrays["A"] = std::move(arrays["Q"]);
  Array& b = arrays["B"];
  const double shift = convexifying_shift(a.values, static_cast<int>(n), a.precision);
  b.values.resize(n * n);
  for (std::size_t i = 0; i < n * n; i += n + 1) {
    a.values[i] += shift;
    b.values[i] = shift;
  }
  arrays["a"] = std::move(arrays["q"]);
  arrays["b"].values.resize(n);
}

VectorData assemble(Arrays arrays, Convexity convexity, Warnings warnings) {
  const bool whole = arrays.contains("Q");
  const int n = static_cast<int>(arrays[whole ? "q" : "a"].values.size());
  for (auto& [name, array] : arrays) {
    check_entries(name, array, n);
    if (!is_matrix_name(name)) continue;
    array.local_precision = std::max(array.local_precision, precision_of_numbers(array.values));
    symmetrise(name, array, n);
  }
  if (whole) {
    split_indefinite(arrays, n);
  } else if (convexity == Convexity::check) {
    check_convex("f", "A", arrays["A"], n, warnings);
    check_convex("g", "B", arrays["B"], n, warnings);
  }
  const auto take = [&](const char* name) { return std::move(arrays[name].values); };
  return {n,
          take("A"),
          take("B"),
          take("a"),
          take("b"),
          take("c"),
          take("d"),
          take(arrays.contains("X0") ? "X0" : "x0"),
          std::move(warnings)};
}

void write_array(hid_t file, const std::string& name, const std::vector<double>& values,
                 hsize_t n) {
  if (values.empty()) return;
  const std::string action = "write " + name;
  const std::vector<hsize_t> shape(is_matrix_name(name) ? 2 : 1, n);
  const h5::Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr),
                         action);
  const h5::Handle options(H5Pcreate(H5P_DATASET_CREATE), action);
  // Without time stamps, one seed always gives the same bytes.
  h5::check(H5Pset_obj_track_times(options, false), action);
  h5::Handle dataset(
      H5Dcreate2(file, name.c_str(), H5T_IEEE_F64LE, space, H5P_DEFAULT, options, H5P_DEFAULT),
      action);
  h5::check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()),
            action);
  dataset.close(action);
}

/// Built in memory, so that write_file() can put it in place whole or not at all.
std::string file_image(const VectorData& data) {
  constexpr std::string_view kAction = "build the instance file";
  const auto held = h5::lock();
  const h5::Handle access(H5Pcreate(H5P_FILE_ACCESS), kAction);
  h5::check(H5Pset_fapl_core(access, 1 << 20, false), kAction);
  const h5::Handle file(H5Fcreate("in memory", H5F_ACC_TRUNC, H5P_DEFAULT, access), kAction);
  const std::map<std::string, const std::vector<double>*> arrays{
      {"A", &data.A}, {"B", &data.B}, {"a", &data.a},  {"b", &data.b},
      {"c", &data.c}, {"d", &data.d}, {"x0", &data.x0}};
  for (const auto& [name, values] : arrays) write_array(file, name, *values, data.n);
  h5::check(H5Fflush(file, H5F_SCOPE_GLOBAL), kAction);
  std::string bytes(h5::check(H5Fget_file_image(file, nullptr, 0), kAction), '\0');
  h5::check(H5Fget_file_image(file, bytes.data(), bytes.size()), kAction);
  return bytes;
}

}  // namespace

VectorData read_instance_file(const fs::path& path, Convexity convexity) {
  try {
    Warnings warnings;
    Arrays arrays = read_arrays(path, warnings);
    VectorData data = assemble(std::move(arrays), convexity, std::move(warnings));
    for (std::string& warning : data.warnings) warning.insert(0, path.string() + ": ");
    return data;
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

void write_instance_file(const VectorData& data, const fs::path& path) {
  write_file(path, file_image(data));
}

}  // namespace dcsweep
