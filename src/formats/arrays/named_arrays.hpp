// One view of the files that hold arrays by name: HDF5, .npz, .mat and Octave's text. A file with
// one nameless matrix, such as .npy or SciPy's sparse .npz, calls it Q.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "formats/file_options.hpp"
#include "formats/matrices/matrix.hpp"

namespace dcsweep {

/// Known without reading the numbers.
struct ArrayInfo {
  /// As its writer saw it; empty for a single number.
  std::vector<std::size_t> shape;
  bool sparse = false;
  /// The width of its floating-point type; 8 for integers, which are as exact.
  std::size_t float_bytes = sizeof(double);

  /// Of all entries. Throws InputError if a dense array of this shape is above the size limit.
  [[nodiscard]] std::size_t checked_count(const std::string& name) const;
  /// "a single number" or "of shape 2 x 3".
  [[nodiscard]] std::string shape_text() const;
};

/// Every failure is a std::runtime_error that names the array; callers add the file.
class NamedArrays {
 public:
  NamedArrays() = default;
  NamedArrays(const NamedArrays&) = delete;
  NamedArrays& operator=(const NamedArrays&) = delete;
  virtual ~NamedArrays() = default;

  /// At the top level, whatever they hold.
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  /// The full names, as "Problem/A", of what a group or a structure holds.
  [[nodiscard]] virtual std::vector<std::string> members(const std::string& name) const;
  /// Fails unless it holds real numbers.
  virtual ArrayInfo describe(const std::string& name) = 0;
  /// For at most two dimensions. A flat array comes as one row.
  virtual MatrixData read(const std::string& name) = 0;

  [[nodiscard]] bool has(const std::string& name) const;
  /// The names, for a message.
  [[nodiscard]] std::string listing() const;
  /// The same as read(), and fails for an entry that is not finite or is beyond kMaxEntry.
  MatrixData read_finite(const std::string& name);
  /// Those with more than one row and column, in groups too; or all, if there is but one array.
  std::vector<std::string> matrices();
  /// The one that the option `array` names, or else the only one.
  std::string only_matrix(const FileOptions& options);
  MatrixData read_only_matrix(const FileOptions& options);
  /// Adds a warning, and returns true, if the file holds anything else.
  bool warn_of_unused(const std::vector<std::string>& used);
  /// Adds a warning unless it is there already.
  void warn_once(const std::string& warning);

  std::vector<std::string> warnings;

 protected:
  /// As in "'lower', 'A_eq'"; empty if there is nothing.
  [[nodiscard]] virtual std::string describe_unused(const std::vector<std::string>& used) const;

 private:
  /// With its members in the place of each group or structure.
  [[nodiscard]] std::vector<std::string> names_and_members() const;
};

/// Null for a file of another kind, such as text.
std::unique_ptr<NamedArrays> open_arrays(const std::filesystem::path& path);

/// The size of a square matrix. Fails for another shape, or a size above `limit`.
std::size_t square_size(const std::string& name, const ArrayInfo& info, std::size_t limit);
void check_square(const std::string& name, const ArrayInfo& info, std::size_t n);

/// The matrix with this shape, from its entries by rows or by columns.
MatrixData dense_matrix(const ArrayInfo& info, std::vector<double> values, bool by_columns);

}  // namespace dcsweep
