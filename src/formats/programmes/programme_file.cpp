#include "formats/programmes/programme_file.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "formats/convexity.hpp"
#include "formats/matrices/table.hpp"
#include "formats/programmes/boxqp_file.hpp"
#include "formats/programmes/programme_arrays.hpp"
#include "formats/programmes/qplib.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text_formats.hpp"

namespace dcsweep {
namespace {

/// A matrix from text, as the array Q.
class LoneMatrix final : public NamedArrays {
 public:
  explicit LoneMatrix(MatrixFile file)
      : info_{{static_cast<std::size_t>(file.matrix.rows),
               static_cast<std::size_t>(file.matrix.columns)},
              file.matrix.sparse.has_value()},
        matrix_(std::move(file.matrix)) {
    warnings = std::move(file.warnings);
  }

  [[nodiscard]] std::vector<std::string> names() const override { return {"Q"}; }
  ArrayInfo describe(const std::string& /*name*/) override { return info_; }
  MatrixData read(const std::string& /*name*/) override { return std::move(matrix_); }

 private:
  ArrayInfo info_;
  MatrixData matrix_;
};

/// A table that is ragged or not square is best refused as the matrix that it nearly is.
bool starts_as_matrix(std::string_view text) {
  const Records top = survey_table(text).first;
  return top.size() > 2 && all_numbers(top);
}

QuadraticProgramme programme_from_text(const std::filesystem::path& path,
                                       const FileOptions& options) {
  std::string text = decode_text(read_unpacked(path));
  const std::vector<FileContent> contents = sniff_text(text, format_extension(path));
  const auto may_be = [&](FileContent content) {
    return std::ranges::count(contents, content) > 0;
  };
  if (may_be(FileContent::programme)) return parse_qplib(text);
  if (may_be(FileContent::boxqp) && !may_be(FileContent::matrix)) return parse_boxqp(text);
  const bool nearly = may_be(FileContent::qap) && starts_as_matrix(text);
  if (!may_be(FileContent::matrix) && !nearly && !options.header) {
    const bool known = contents[0] != FileContent::qap;
    throw InputError("this is " + (known ? describe(contents[0]) + ", and " : "") +
                     "not an HDF5 file, nor .npy, .npz, .mat, .mtx, QPLIB, BoxQP or a square table "
                     "of numbers");
  }
  LoneMatrix matrix(parse_matrix(std::exchange(text, {}), options));
  return programme_from_arrays(matrix, options, Convexity::trust);
}

}  // namespace

QuadraticProgramme read_programme(const std::filesystem::path& path, const FileOptions& options,
                                  Convexity convexity) {
  return naming_file(path, [&] {
    const auto arrays = open_arrays(path);
    return arrays ? programme_from_arrays(*arrays, options, convexity)
                  : programme_from_text(path, options);
  });
}

VectorData dense_split(QuadraticProgramme& programme) {
  VectorData data;
  const auto n = static_cast<std::size_t>(data.n = programme.n);
  data.c = std::move(programme.c);
  data.d = std::move(programme.d);
  data.x0 = std::move(programme.x0);
  data.warnings = std::move(programme.warnings);
  if (programme.has_split) {
    data.A = to_dense(std::move(programme.A));
    data.B = to_dense(std::move(programme.B));
    data.a = std::move(programme.a);
    data.b = std::move(programme.b);
    return data;
  }
  data.A = to_dense(std::move(programme.Q));
  data.a = std::move(programme.q);
  if (programme.maximise) {
    for (double& entry : data.A) entry = -entry;
    for (double& entry : data.a) entry = -entry;
  }
  const double shift = convexifying_shift(data.A, data.n, programme.precision);
  data.B.resize(n * n);
  data.b.resize(n);
  for (std::size_t i = 0; i < n * n; i += n + 1) {
    data.A[i] += shift;
    data.B[i] = shift;
  }
  return data;
}

}  // namespace dcsweep
