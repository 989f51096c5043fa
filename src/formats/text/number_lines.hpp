// A text file seen as lines of numbers, however they are separated.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

struct NumberLine {
  std::size_t number = 0;  ///< In the file, from 1.
  std::size_t first = 0;   ///< Into NumberLines::values.
  std::size_t count = 0;
};

/// A line of words between lines of numbers.
struct Label {
  std::size_t line = 0;
  std::size_t before = 0;  ///< The index of the value that follows it.
  std::string word;
};

struct NumberLines {
  std::vector<double> values;
  /// Only those that hold numbers.
  std::vector<NumberLine> lines;
  std::vector<Label> labels;
};

/// Skips comments, and titles above the first number. Throws InputError that
/// names the line for a token that is no finite number, or an empty cell.
NumberLines scan_numbers(std::string_view text);

}  // namespace dcsweep
