// A file that holds one matrix.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "formats/file_options.hpp"
#include "formats/matrices/matrix.hpp"

namespace dcsweep {

struct MatrixFile {
  MatrixData matrix;
  std::vector<std::string> warnings;
};

/// From .mtx, .npy, rows of text, or the one matrix in an .npz, .mat or HDF5 file. All entries are
/// finite. Throws InputError that names the file, the place and the cause.
MatrixFile read_matrix(const std::filesystem::path& path, const FileOptions& options = {});

void write_matrix_market(const MatrixData& matrix, const std::filesystem::path& path);

}  // namespace dcsweep
