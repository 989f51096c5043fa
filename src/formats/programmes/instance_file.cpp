#include "formats/programmes/instance_file.hpp"

#include <map>
#include <string>

#include "base/text.hpp"
#include "formats/hdf5/hdf5.hpp"

namespace dcsweep {
namespace {

void write_array(hid_t file, const std::string& name, const std::vector<double>& values,
                 hsize_t n) {
  if (values.empty()) return;
  const std::string action = "write " + name;
  const std::vector<hsize_t> shape(name == "A" || name == "B" ? 2 : 1, n);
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

void write_instance_file(const VectorData& data, const std::filesystem::path& path) {
  write_file(path, file_image(data));
}

}  // namespace dcsweep
