// What matio does not check in a .mat file of version 5 to 7: it reads zeros past the end of a
// file, ignores checksums, and takes as many numbers as an array's dimensions say, whatever
// follows.
#pragma once

#include <cstddef>
#include <istream>
#include <map>
#include <string>
#include <vector>

namespace dcsweep {

struct MatLayout {
  /// The unpacked size of each variable.
  std::vector<std::size_t> sizes;
  /// Why an array cannot be read, by its name: "Q", or "p/Q" in a structure.
  std::map<std::string, std::string> faults;
};

/// Reads the `size` bytes of a file from its start. Throws InputError if it is damaged.
MatLayout survey_mat_file(std::istream& file, std::size_t size);

}  // namespace dcsweep
