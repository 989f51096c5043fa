// A sparse matrix that a file keeps as several flat arrays, under SciPy's or MATLAB's names.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/arrays/named_arrays.hpp"

namespace dcsweep {

struct SparseParts {
  /// Of the matrix, for messages.
  std::string name;
  /// As the file states them; either may be empty.
  std::string format;
  std::vector<double> shape;
  /// Of a part, such as "indptr"; nothing if it is absent.
  std::function<std::optional<ArrayInfo>(const std::string&)> describe;
  /// A part's entries, by rows.
  std::function<std::vector<double>(const std::string&)> read;
};

/// Whether these are the names of a sparse matrix's parts.
bool has_sparse_parts(const std::function<bool(const std::string&)>& has);

bool is_sparse_part(std::string_view name);

// Both throw InputError that names the matrix and the part.

ArrayInfo describe_sparse(const SparseParts& parts);

/// From the formats csr, csc, coo, bsr and dia. Repeated entries are summed, as SciPy does.
CsrMatrix assemble_sparse(const SparseParts& parts, std::vector<std::string>& warnings);

}  // namespace dcsweep
