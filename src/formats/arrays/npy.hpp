// NumPy's format for one array, which .npz files hold several of.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "formats/arrays/named_arrays.hpp"

namespace dcsweep {

/// Reads an array from a stream of known length. Every failure is an InputError that names it.
class NpyReader {
 public:
  /// Fills the room that it is given, and returns false if it cannot.
  using Source = std::function<bool(char*, std::size_t)>;

  /// Reads the header, and checks it against the `size` of the stream.
  NpyReader(std::string name, Source source, std::size_t size);

  /// Fails unless it holds real numbers.
  [[nodiscard]] ArrayInfo info() const;

  // Only one of these may be called, once.

  /// The last index runs fastest.
  std::vector<double> numbers();
  /// For a string of ASCII characters.
  std::string text();

 private:
  std::string take(std::size_t count);
  void parse_header(std::string_view header);
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name_;
  Source source_;
  std::size_t left_;
  std::vector<std::size_t> shape_;
  bool by_columns_ = false;
  bool swapped_ = false;
  char kind_ = 0;
  std::size_t item_bytes_ = 0;
};

}  // namespace dcsweep
