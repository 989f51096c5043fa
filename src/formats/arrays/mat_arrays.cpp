// MATLAB's files of versions 5 to 7, through matio.
#include "formats/arrays/array_sources.hpp"
#include "formats/text/input_file.hpp"

#ifdef DCSWEEP_HAVE_MATIO

#include <fmt/format.h>
#include <matio.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <map>

#include "formats/arrays/mat_layout.hpp"
#include "formats/arrays/sparse_parts.hpp"
#include "formats/hdf5/hdf5.hpp"

namespace dcsweep {
namespace {

using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports most failures only to its log.
std::string& matio_complaint() {
  static std::string message;
  return message;
}

// NOLINTNEXTLINE(readability-non-const-parameter): matio declares it so.
/// The message is `const` from matio 1.5.27 on.
template <class Text>
void keep_complaint(int level, Text* message) {
  if (level <= (MATIO_LOG_LEVEL_CRITICAL) && matio_complaint().empty()) matio_complaint() = message;
}

template <class Number>
std::vector<double> widened(const void* data, std::size_t count) {
  const auto* first = static_cast<const Number*>(data);
  return {first, first + count};
}

std::vector<double> mat_numbers(const void* data, std::size_t count, matio_types type) {
  if (count == 0) return {};
  switch (data == nullptr ? MAT_T_UNKNOWN : type) {
    case MAT_T_DOUBLE:
      return widened<double>(data, count);
    case MAT_T_SINGLE:
      return widened<float>(data, count);
    case MAT_T_INT8:
      return widened<std::int8_t>(data, count);
    case MAT_T_UINT8:
      return widened<std::uint8_t>(data, count);
    case MAT_T_INT16:
      return widened<std::int16_t>(data, count);
    case MAT_T_UINT16:
      return widened<std::uint16_t>(data, count);
    case MAT_T_INT32:
      return widened<std::int32_t>(data, count);
    case MAT_T_UINT32:
      return widened<std::uint32_t>(data, count);
    case MAT_T_INT64:
      return widened<std::int64_t>(data, count);
    case MAT_T_UINT64:
      return widened<std::uint64_t>(data, count);
    default:
      throw InputError("this MATLAB file is damaged: an array has no numbers");
  }
}

CsrMatrix mat_sparse(const std::string& name, const matvar_t& variable,
                     std::vector<std::string>& warnings) {
  const auto* sparse = static_cast<const mat_sparse_t*>(variable.data);
  if (sparse == nullptr || sparse->jc == nullptr || sparse->njc == 0) {
    throw InputError(name + " is damaged");
  }
  // MATLAB may keep room for more entries than it has.
  const mat_uint32_t used = sparse->jc[sparse->njc - 1];
  const auto length = [&](const std::string& part) -> std::size_t {
    return part == "jc" ? sparse->njc : std::min(used, part == "ir" ? sparse->nir : sparse->ndata);
  };
  SparseParts parts{name, "csc", {variable.dims, variable.dims + 2}, {}, {}};
  parts.describe = [&](const std::string& part) { return ArrayInfo{{length(part)}}; };
  parts.read = [&](const std::string& part) {
    if (part == "data") return mat_numbers(sparse->data, length(part), variable.data_type);
    return mat_numbers(part == "jc" ? sparse->jc : sparse->ir, length(part), MAT_T_UINT32);
  };
  return assemble_sparse(parts, warnings);
}

class MatArrays final : public NamedArrays {
 public:
  explicit MatArrays(const std::filesystem::path& path) {
    std::ifstream bytes(path, std::ios::binary);
    layout_ = survey_mat_file(bytes, std::filesystem::file_size(path));
    const std::vector<std::size_t>& sizes = layout_.sizes;
    Mat_LogInitFunc("dcsweep", keep_complaint);
    file_.reset(Mat_Open(path.c_str(), MAT_ACC_RDONLY));
    if (!file_) throw InputError("this MATLAB file has a damaged header");
    for (std::size_t k = 0; k < sizes.size(); ++k) {
      Variable variable(Mat_VarReadNextInfo(file_.get()), Mat_VarFree);
      if (!variable || variable->name == nullptr) {
        warnings.push_back(
            fmt::format("its variable number {} is no plain array, and is ignored", k + 1));
      } else if (const std::string name = variable->name; !name.empty()) {
        if (!variables_.emplace(name, Stored{std::move(variable), sizes[k]}).second) {
          throw InputError(name + " is stored twice");
        }
      }
    }
  }

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> all;
    all.reserve(variables_.size());
    for (const auto& variable : variables_) all.push_back(variable.first);
    return all;
  }

  [[nodiscard]] std::vector<std::string> members(const std::string& name) const override {
    if (!variables_.contains(name)) return {};
    matvar_t* structure = variables_.at(name).info.get();
    if (structure->class_type != MAT_C_STRUCT || structure->rank != 2 || structure->dims[0] != 1 ||
        structure->dims[1] != 1) {
      return {};
    }
    std::vector<std::string> fields(Mat_VarGetNumberOfFields(structure));
    for (std::size_t k = 0; k < fields.size(); ++k) {
      fields[k] = name + "/" + Mat_VarGetStructFieldnames(structure)[k];
    }
    return fields;
  }

  ArrayInfo describe(const std::string& name) override {
    const matvar_t& variable = field(variables_.at(outer(name)).info.get(), name);
    const matio_classes kind = variable.class_type;
    if (kind < MAT_C_SPARSE || kind > MAT_C_UINT64 || variable.isComplex != 0) {
      throw InputError(fmt::format("{} must hold real numbers, as floats, integers or booleans{}",
                                   name, variable.isComplex != 0 ? ", but is complex" : ""));
    }
    if (variable.rank < 2 || variable.dims == nullptr) throw InputError(name + " is damaged");
    return {{variable.dims, variable.dims + variable.rank},
            kind == MAT_C_SPARSE,
            kind == MAT_C_SINGLE ? sizeof(float) : sizeof(double)};
  }

  MatrixData read(const std::string& name) override {
    const ArrayInfo info = describe(name);
    if (layout_.faults.contains(name)) throw InputError(layout_.faults.at(name));
    const std::size_t count = info.sparse ? 0 : info.checked_count(name);
    if (count > variables_.at(outer(name)).bytes) {
      throw InputError(fmt::format("{} is {}, more than this file holds", name, info.shape_text()));
    }
    matio_complaint().clear();
    const Variable whole(Mat_VarRead(file_.get(), outer(name).c_str()), Mat_VarFree);
    if (!whole) throw InputError(fmt::format("cannot read {}: {}", name, matio_complaint()));
    const matvar_t& variable = field(whole.get(), name);
    if (info.sparse) return as_matrix(mat_sparse(name, variable, warnings));
    if (variable.nbytes < count * Mat_SizeOf(variable.data_type))
      throw InputError(name + " is damaged");
    return dense_matrix(info, mat_numbers(variable.data, count, variable.data_type), true);
  }

 private:
  struct Stored {
    Variable info;
    std::size_t bytes = 0;
  };

  static std::string outer(const std::string& name) { return name.substr(0, name.find('/')); }

  static const matvar_t& field(matvar_t* variable, const std::string& name) {
    if (const std::size_t slash = name.find('/'); slash != std::string::npos) {
      variable = Mat_VarGetStructFieldByName(variable, name.substr(slash + 1).c_str(), 0);
    }
    if (variable == nullptr) throw InputError(name + " is damaged");
    return *variable;
  }

  // matio has one log for the process, and is built on HDF5.
  std::unique_lock<std::recursive_mutex> lock_ = h5::lock();
  std::unique_ptr<mat_t, int (*)(mat_t*)> file_{nullptr, Mat_Close};
  MatLayout layout_;
  std::map<std::string, Stored> variables_;
};

}  // namespace

std::unique_ptr<NamedArrays> open_mat_arrays(const std::filesystem::path& path) {
  return std::make_unique<MatArrays>(path);
}

}  // namespace dcsweep

#else

std::unique_ptr<dcsweep::NamedArrays> dcsweep::open_mat_arrays(
    const std::filesystem::path& /*path*/) {
  refuse_without_library("a .mat file before version 7.3", "matio", "libmatio-dev");
}

#endif
