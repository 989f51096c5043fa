#include "formats/programmes/programme_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "formats/convexity.hpp"
#include "formats/graphs/edge_list.hpp"
#include "formats/matrices/table_matrix.hpp"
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
bool starts_as_matrix(const Table& table) {
  const Records top = table.header == true ? table.first.following() : table.first;
  return top.size() > table.labels + 2 && table.all_numbers(top);
}

/// For text that is not plainly a matrix, but may be one where a matrix is asked for.
MatrixFile doubtful_matrix(std::string_view text, FileContent content, const FileOptions& options) {
  if (content == FileContent::qap || content == FileContent::edges || options.header ||
      options.row_labels) {
    Table table = survey_table(text, options, names_edge_columns);
    if (!table.header && is_numbered_square(table)) {
      table.header = true;
      table.warnings.push_back(
          fmt::format("line {} is taken as a header that numbers the columns; to confirm that, {}",
                      table.first.line(), option_advice("header=true")));
      return parse_table_matrix(table, options).file;
    }
    if (options.header || options.row_labels ||
        (content == FileContent::qap && starts_as_matrix(table))) {
      return parse_table_matrix(table, options).file;
    }
  }
  throw InputError("this is " + (content != FileContent::qap ? describe(content) + ", and " : "") +
                   "not an HDF5 file, nor .npy, .npz, .mat, .mtx, QPLIB, BoxQP or a square table "
                   "of numbers");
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
  LoneMatrix matrix(may_be(FileContent::matrix) ? parse_matrix(text, options)
                                                : doubtful_matrix(text, contents[0], options));
  std::string().swap(text);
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
