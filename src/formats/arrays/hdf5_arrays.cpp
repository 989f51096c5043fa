// HDF5 files, with the conventions of h5py, AnnData, h5sparse, MATLAB 7.3, JLD2 and Octave.
#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "formats/arrays/array_sources.hpp"
#include "formats/arrays/sparse_parts.hpp"
#include "formats/hdf5/hdf5_names.hpp"
#include "formats/hdf5/hdf5_storage.hpp"
#include "formats/text/input_file.hpp"

namespace dcsweep {
namespace {

/// A short string of fixed or variable length, through `read(memory_type, out)`.
template <class Read>
std::string short_text(hid_t type, hid_t space, Read read) {
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return "";
  if (H5Tis_variable_str(type) > 0) {
    char* characters = nullptr;
    if (read(type, static_cast<void*>(&characters)) < 0 || characters == nullptr) return "";
    std::string text = characters;
    H5free_memory(characters);
    return text;
  }
  if (H5Tget_size(type) > 256) return "";
  std::string text(H5Tget_size(type), '\0');
  if (read(type, text.data()) < 0) return "";
  return text.substr(0, text.find('\0'));
}

class Hdf5Arrays : public NamedArrays {
 public:
  explicit Hdf5Arrays(const std::filesystem::path& path)
      : file_(h5::open_file(path)),
        by_columns_(is_from_column_major_language(first_bytes(path, 32))),
        root_is_sparse_(!h5::exists(file_, "Q") && !h5::exists(file_, "A") && is_sparse(".")) {}

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> all = h5::root_names(file_);
    std::erase_if(all, h5::is_bookkeeping);
    if (root_is_sparse_) {
      std::erase_if(all, is_sparse_part);
      all.emplace_back("Q");
    }
    return all;
  }

  [[nodiscard]] std::vector<std::string> members(const std::string& name) const override {
    if (!h5::is_group(file_, name) || is_sparse(name)) return {};
    std::vector<std::string> inner =
        h5::root_names(h5::Handle(H5Gopen2(file_, name.c_str(), H5P_DEFAULT), "open " + name));
    for (std::string& member : inner) member.insert(0, name + "/");
    return inner;
  }

  ArrayInfo describe(const std::string& name) override {
    if (is_sparse(group_of_parts(name))) return describe_sparse(parts(name));
    ArrayInfo info = describe_dataset(name);
    if (by_columns_) std::ranges::reverse(info.shape);
    // For an empty array MATLAB stores its shape.
    if (!attribute_numbers(name, "MATLAB_empty").empty()) info.shape = {0, 0};
    return info;
  }

  MatrixData read(const std::string& name) override {
    const ArrayInfo info = describe(name);
    if (info.sparse) return as_matrix(assemble_sparse(parts(name), warnings));
    return dense_matrix(info, info.checked_count(name) == 0 ? std::vector<double>() : values(name),
                        by_columns_);
  }

 protected:
  [[nodiscard]] std::string describe_unused(const std::vector<std::string>& used) const override {
    return root_is_sparse_ ? NamedArrays::describe_unused(used) : h5::describe_unused(file_, used);
  }

  static bool is_from_column_major_language(std::string_view header) {
    return header.starts_with("MATLAB") || header.starts_with("HDF5-based Julia") ||
           header.starts_with("Julia data file");
  }

  [[nodiscard]] bool holds(const std::string& group, const std::string& part) const {
    return h5::exists(file_, (group + "/" + part).c_str());
  }

  [[nodiscard]] bool is_sparse(const std::string& name) const {
    return h5::is_group(file_, name) &&
           has_sparse_parts([&](const std::string& part) { return holds(name, part); });
  }

  [[nodiscard]] std::optional<h5::Handle> attribute(const std::string& object,
                                                    const char* name) const {
    if (H5Aexists_by_name(file_, object.c_str(), name, H5P_DEFAULT) <= 0) return std::nullopt;
    return h5::Handle(H5Aopen_by_name(file_, object.c_str(), name, H5P_DEFAULT, H5P_DEFAULT),
                      "open an attribute of " + object);
  }

  /// One or two; none if the attribute is absent or is something else.
  [[nodiscard]] std::vector<double> attribute_numbers(const std::string& object,
                                                      const char* name) const {
    const auto found = attribute(object, name);
    if (!found) return {};
    const hssize_t count =
        H5Sget_simple_extent_npoints(h5::Handle(H5Aget_space(*found), "read an attribute"));
    if (count < 1 || count > 2) return {};
    std::vector<double> numbers(count);
    if (H5Aread(*found, H5T_NATIVE_DOUBLE, numbers.data()) < 0) return {};
    return numbers;
  }

  [[nodiscard]] std::string attribute_text(const std::string& object, const char* name) const {
    const auto found = attribute(object, name);
    if (!found) return "";
    return short_text(h5::Handle(H5Aget_type(*found), "read an attribute"),
                      h5::Handle(H5Aget_space(*found), "read an attribute"),
                      [&](hid_t type, void* out) { return H5Aread(*found, type, out); });
  }

  [[nodiscard]] std::string dataset_text(const std::string& name) const {
    const h5::Handle dataset = h5::open_dataset(file_, name, name);
    return short_text(h5::Handle(H5Dget_type(dataset), "read " + name),
                      h5::Handle(H5Dget_space(dataset), "read " + name),
                      [&](hid_t type, void* out) {
                        return H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, out);
                      });
  }

  [[nodiscard]] std::string group_of_parts(const std::string& name) const {
    return root_is_sparse_ && name == "Q" ? "." : name;
  }

  SparseParts parts(const std::string& name) {
    const std::string group = group_of_parts(name);
    SparseParts found{name, "", {}, {}, {}};
    found.describe = [this, group](const std::string& part) -> std::optional<ArrayInfo> {
      if (!holds(group, part)) return std::nullopt;
      return describe_dataset(group + "/" + part);
    };
    found.read = [this, group](const std::string& part) { return values(group + "/" + part); };
    if (holds(group, "format")) found.format = dataset_text(group + "/format");
    for (const char* key : {"format", "encoding-type", "h5sparse_format"}) {
      if (found.format.empty()) found.format = attribute_text(group, key);
    }
    if (const auto shape = found.describe("shape"); shape && shape->checked_count(name) == 2) {
      found.shape = found.read("shape");
    }
    for (const char* key : {"shape", "h5sparse_shape", "MATLAB_sparse"}) {
      if (found.shape.empty()) found.shape = attribute_numbers(group, key);
    }
    // MATLAB states the rows alone.
    if (const auto starts = found.describe("jc"); starts && found.shape.size() == 1) {
      found.shape.push_back(static_cast<double>(starts->checked_count(name)) - 1);
    }
    return found;
  }

  ArrayInfo describe_dataset(const std::string& name) {
    const h5::Handle dataset = h5::open_dataset(file_, name, name);
    const h5::Handle type(H5Dget_type(dataset), "read the type of " + name);
    const h5::Handle space(H5Dget_space(dataset), "read the shape of " + name);
    const H5T_class_t kind = H5Tget_class(type);
    const std::size_t bytes = H5Tget_size(type);
    // h5py writes a boolean as an enumeration, and Julia and PyTables as a byte of bits.
    const bool numeric = kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM ||
                         (kind == H5T_BITFIELD && bytes == 1);
    if (!numeric || attribute_text(name, "MATLAB_class") == "char" ||
        attribute(name, "MATLAB_object_decode")) {
      throw InputError(name + " must hold real numbers, as floats, integers or booleans");
    }
    if (kind == H5T_ENUM && (H5Tget_nmembers(type) != 2 || H5Tget_member_index(type, "TRUE") < 0)) {
      warn_once(name + " is an enumeration; its codes are taken as numbers");
    }
    if (H5Sget_simple_extent_type(space) == H5S_NULL) throw InputError(name + " is empty");
    const std::vector<hsize_t> shape = h5::shape_of(dataset);
    return {{shape.begin(), shape.end()}, false, kind == H5T_FLOAT ? bytes : sizeof(double)};
  }

  template <class Number>
  std::vector<Number> stored(hid_t dataset, const std::string& name, hid_t memory_type) {
    const std::size_t count = describe_dataset(name).checked_count(name);
    std::vector<Number> numbers;
    const auto allocate = [&] {
      numbers.resize(count);
      return numbers.data();
    };
    if (count > 0) h5::read_stored(dataset, name, memory_type, allocate, warnings);
    return numbers;
  }

  std::vector<double> values(const std::string& name) {
    const h5::Handle dataset = h5::open_dataset(file_, name, name);
    const h5::Handle type(H5Dget_type(dataset), "read the type of " + name);
    if (H5Tget_class(type) != H5T_BITFIELD) return stored<double>(dataset, name, H5T_NATIVE_DOUBLE);
    const auto bytes = stored<unsigned char>(dataset, name, H5T_NATIVE_B8);
    return {bytes.begin(), bytes.end()};
  }

  [[nodiscard]] hid_t file() const { return file_; }

 private:
  std::unique_lock<std::recursive_mutex> lock_ = h5::lock();
  h5::Handle file_;
  bool by_columns_;
  bool root_is_sparse_;
};

/// Octave keeps a variable in a group, as its `type` and its `value`, and by columns.
class OctaveHdf5Arrays final : public Hdf5Arrays {
 public:
  using Hdf5Arrays::Hdf5Arrays;

  [[nodiscard]] bool is_octaves() const {
    const std::vector<std::string> all = names();
    return !all.empty() && h5::is_group(file(), all[0]) && attribute(all[0], "OCTAVE_NEW_FORMAT");
  }

  [[nodiscard]] std::vector<std::string> members(const std::string& name) const override {
    if (!h5::is_group(file(), name) || type_of(name) != "scalar struct") return {};
    std::vector<std::string> fields = Hdf5Arrays::members(name + "/value");
    for (std::string& field : fields) field.erase(name.size(), std::string_view("/value").size());
    return fields;
  }

  ArrayInfo describe(const std::string& name) override {
    const std::string type = type_of(name);
    if (type.find("complex") != type.npos ||
        !(type.ends_with("matrix") || type.ends_with("scalar") || type == "bool")) {
      throw InputError(
          fmt::format("{} must hold real numbers, but its type is {}", name, quote(type)));
    }
    if (attribute(group_of(name), "OCTAVE_EMPTY_MATRIX")) return {{0, 0}};
    if (type.starts_with("sparse")) return describe_sparse(sparse_parts(name));
    ArrayInfo info = describe_dataset(group_of(name) + "/value");
    std::ranges::reverse(info.shape);
    return info;
  }

  MatrixData read(const std::string& name) override {
    const ArrayInfo info = describe(name);
    if (info.sparse) return as_matrix(assemble_sparse(sparse_parts(name), warnings));
    if (info.checked_count(name) == 0) return {};
    return dense_matrix(info, values(group_of(name) + "/value"), true);
  }

 protected:
  [[nodiscard]] std::string describe_unused(const std::vector<std::string>& used) const override {
    // NOLINTNEXTLINE(bugprone-parent-virtual-call): the groups and attributes are Octave's own.
    return NamedArrays::describe_unused(used);
  }

 private:
  static std::string group_of(const std::string& name) { return replace_all(name, "/", "/value/"); }

  [[nodiscard]] std::string type_of(const std::string& name) const {
    return holds(group_of(name), "type") ? dataset_text(group_of(name) + "/type") : "";
  }

  SparseParts sparse_parts(const std::string& name) {
    const std::string group = group_of(name) + "/value/";
    const auto path_of = [group](const std::string& part) {
      return group + (part == "jc" ? "cidx" : part == "ir" ? "ridx" : part);
    };
    SparseParts found{name, "csc", values(group + "nr"), {}, {}};
    for (const double columns : values(group + "nc")) found.shape.push_back(columns);
    found.describe = [this, path_of](const std::string& part) -> std::optional<ArrayInfo> {
      if (!h5::exists(file(), path_of(part).c_str())) return std::nullopt;
      return describe_dataset(path_of(part));
    };
    found.read = [this, path_of](const std::string& part) { return values(path_of(part)); };
    return found;
  }
};

}  // namespace

std::unique_ptr<NamedArrays> open_hdf5_arrays(const std::filesystem::path& path) {
  if (auto octave = std::make_unique<OctaveHdf5Arrays>(path); octave->is_octaves()) return octave;
  return std::make_unique<Hdf5Arrays>(path);
}

}  // namespace dcsweep
