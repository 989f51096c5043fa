#include "formats/instance_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <map>
#include <string>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/convexity.hpp"
#include "formats/hdf5.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// Room for the rounding of a product such as M'M, in double and in single precision.
constexpr double kDoublePrecision = 1e-12;
constexpr double kSinglePrecision = 1e-6;

struct Array {
  std::vector<hsize_t> shape;
  double precision = kDoublePrecision;
  std::vector<double> values;
};

using Arrays = std::map<std::string, Array>;

bool is_matrix_name(const std::string& name) { return name == "A" || name == "B" || name == "Q"; }

std::string shape_text(const Array& array) {
  return array.shape.empty() ? "a single number"
                             : fmt::format("of shape {}", fmt::join(array.shape, " x "));
}

std::string entry_name(const std::string& name, std::size_t index, std::size_t n) {
  return is_matrix_name(name) ? fmt::format("{}[{}, {}]", name, index / n, index % n)
                              : fmt::format("{}[{}]", name, index);
}

std::vector<std::string> root_names(hid_t file) {
  std::vector<std::string> names;
  const auto add = [](hid_t, const char* name, const H5L_info_t*, void* out) -> herr_t {
    static_cast<std::vector<std::string>*>(out)->emplace_back(name);
    return 0;
  };
  h5::check(H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names),
            "list its datasets");
  return names;
}

std::vector<std::string> choose_datasets(hid_t file) {
  const std::vector<std::string> present = root_names(file);
  const auto has = [&](const std::string& name) { return std::ranges::count(present, name) > 0; };
  if (has("Q") && (has("A") || has("B"))) {
    throw InputError("it holds Q as well as A or B; keep either Q and q, or A, B, a and b");
  }
  using Names = std::vector<std::string>;
  Names names = has("Q") ? Names{"Q", "q"} : Names{"A", "B", "a", "b"};
  if (has("c") || has("d")) names.insert(names.end(), {"c", "d"});
  for (const std::string& name : names) {
    if (has(name)) continue;
    throw InputError(fmt::format(
        "the dataset {} is missing: an instance has A, B, a and b, or Q and q, and c only with d; "
        "this file has {}",
        name, present.empty() ? "nothing" : quote(fmt::to_string(fmt::join(present, ", ")))));
  }
  if (has("x0") || has("X0")) names.emplace_back(has("x0") ? "x0" : "X0");
  return names;
}

h5::Handle open_dataset(hid_t file, const std::string& name) {
  return {H5Dopen2(file, name.c_str(), H5P_DEFAULT), "open " + name + " as a dense array"};
}

Array describe(hid_t file, const std::string& name) {
  const h5::Handle dataset = open_dataset(file, name);
  const h5::Handle type(H5Dget_type(dataset), "read the type of " + name);
  const h5::Handle space(H5Dget_space(dataset), "read the shape of " + name);
  const H5T_class_t kind = H5Tget_class(type);
  if (kind != H5T_FLOAT && kind != H5T_INTEGER) {
    throw InputError(name + " must hold real numbers, as floats or integers");
  }
  if (H5Sget_simple_extent_type(space) == H5S_NULL) throw InputError(name + " is empty");
  Array array;
  if (kind == H5T_FLOAT && H5Tget_size(type) < sizeof(double)) array.precision = kSinglePrecision;
  array.shape.resize(h5::check(H5Sget_simple_extent_ndims(space), "read the shape of " + name));
  H5Sget_simple_extent_dims(space, array.shape.data(), nullptr);
  return array;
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
Arrays read_arrays(const fs::path& path) {
  const auto held = h5::lock();
  if (!std::ifstream(path)) {
    throw InputError("cannot read it: " + std::generic_category().message(errno));
  }
  if (!h5::is_hdf5(path)) throw InputError("this is not an HDF5 file");
  const h5::Handle file = h5::open_file(path);
  const std::vector<std::string> names = choose_datasets(file);
  Arrays arrays;
  for (const std::string& name : names) arrays[name] = describe(file, name);
  const std::size_t n = size_from(names.front(), arrays[names.front()]);
  for (const auto& [name, array] : arrays) check_shape(name, array, n);
  for (auto& [name, array] : arrays) {
    array.values.resize(is_matrix_name(name) ? n * n : n);
    h5::check(H5Dread(open_dataset(file, name), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                      array.values.data()),
              "read " + name);
  }
  return arrays;
}

void check_finite(const std::string& name, const Array& array, std::size_t n) {
  const auto bad =
      std::ranges::find_if_not(array.values, [](double x) { return std::isfinite(x); });
  if (bad == array.values.end()) return;
  throw InputError(fmt::format("{} is {}, which is not finite (indices count from 0)",
                               entry_name(name, bad - array.values.begin(), n), *bad));
}

void symmetrise(const std::string& name, Array& matrix, std::size_t n) {
  const auto [least, most] = std::ranges::minmax(matrix.values);
  const double tolerance = 10 * matrix.precision * std::max(-least, most);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 1; j < n; ++j) {
      double& upper = matrix.values[i * n + j];
      double& lower = matrix.values[j * n + i];
      if (std::abs(upper - lower) > tolerance) {
        throw InputError(fmt::format(
            "{0} is not symmetric: {1} is {2} but {3} is {4}; ({0} + {0}') / 2 gives the same "
            "objective",
            name, entry_name(name, i * n + j, n), upper, entry_name(name, j * n + i, n), lower));
      }
      if (upper != lower) upper = lower = upper / 2 + lower / 2;
    }
  }
}

void check_convex(const char* part, const char* name, const Array& matrix, int n) {
  if (is_positive_semidefinite(matrix.values, n, matrix.precision)) return;
  throw InputError(fmt::format(
      "{} is not convex: {} is not positive semidefinite, as it has the eigenvalue {:.3g}; to have "
      "dcsweep split the objective, store Q = A - B and q = a - b instead",
      part, name, least_eigenvalue(matrix.values, n)));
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

VectorData assemble(Arrays arrays, Convexity convexity) {
  const bool whole = arrays.contains("Q");
  const int n = static_cast<int>(arrays[whole ? "q" : "a"].values.size());
  for (auto& [name, array] : arrays) {
    check_finite(name, array, n);
    if (is_matrix_name(name)) symmetrise(name, array, n);
  }
  if (whole) {
    split_indefinite(arrays, n);
  } else if (convexity == Convexity::check) {
    check_convex("f", "A", arrays["A"], n);
    check_convex("g", "B", arrays["B"], n);
  }
  const auto take = [&](const char* name) { return std::move(arrays[name].values); };
  return {n,         take("A"), take("B"), take("a"),
          take("b"), take("c"), take("d"), take(arrays.contains("X0") ? "X0" : "x0")};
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
    return assemble(read_arrays(path), convexity);
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

void write_instance_file(const VectorData& data, const fs::path& path) {
  write_file(path, file_image(data));
}

}  // namespace dcsweep
