#include "formats/arrays/npy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

constexpr std::size_t kMaxNpyHeader = 1 << 16;

using Conversion = double (*)(const char*);

template <class Number>
double from_bytes(const char* bytes) {
  Number value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

double from_half(const char* bytes) {
  const auto bits = static_cast<int>(from_bytes<std::uint16_t>(bytes));
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  double size = std::ldexp(exponent == 0 ? fraction : fraction + 1024, std::max(exponent, 1) - 25);
  if (exponent == 31) size = fraction == 0 ? std::numeric_limits<double>::infinity() : NAN;
  return bits >> 15 == 0 ? size : -size;
}

/// Null for what is not a real number.
Conversion conversion_for(char kind, std::size_t bytes) {
  struct Type {
    char kind;
    std::size_t bytes;
    Conversion convert;
  };
  for (const Type& type : {Type{'b', 1, from_bytes<std::uint8_t>},
                           {'u', 1, from_bytes<std::uint8_t>},
                           {'u', 2, from_bytes<std::uint16_t>},
                           {'u', 4, from_bytes<std::uint32_t>},
                           {'u', 8, from_bytes<std::uint64_t>},
                           {'i', 1, from_bytes<std::int8_t>},
                           {'i', 2, from_bytes<std::int16_t>},
                           {'i', 4, from_bytes<std::int32_t>},
                           {'i', 8, from_bytes<std::int64_t>},
                           {'f', 2, from_half},
                           {'f', 4, from_bytes<float>},
                           {'f', 8, from_bytes<double>},
                           {'f', sizeof(long double), from_bytes<long double>}}) {
    if (type.kind == kind && type.bytes == bytes) return type.convert;
  }
  return nullptr;
}

/// What follows a key of the header's dictionary; empty if the key is absent.
std::string_view after_key(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  return colon == std::string_view::npos ? "" : trim(header.substr(colon + 1));
}

std::vector<double> with_last_index_fastest(const std::vector<double>& values,
                                            const std::vector<std::size_t>& shape) {
  std::vector<double> result(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    std::size_t rest = k;
    std::size_t at = 0;
    for (const std::size_t length : shape) {
      at = at * length + rest % length;
      rest /= length;
    }
    result[at] = values[k];
  }
  return result;
}

}  // namespace

NpyReader::NpyReader(std::string name, Source source, std::size_t size)
    : name_(std::move(name)), source_(std::move(source)), left_(size) {
  const std::string start = take(8);
  if (!start.starts_with("\x93NUMPY")) fail("is not a NumPy array");
  if (start[6] < 1 || start[6] > 3) fail("has a version of NumPy's format that is not known here");
  std::size_t length = 0;
  int shift = 0;
  for (const char byte : take(start[6] == 1 ? 2 : 4)) {
    length |= std::size_t{static_cast<unsigned char>(byte)} << std::exchange(shift, shift + 8);
  }
  if (length > kMaxNpyHeader) fail("has a damaged header");
  parse_header(take(length));
}

void NpyReader::fail(std::string_view cause) const {
  throw InputError(fmt::format("{} {}", name_, cause));
}

std::string NpyReader::take(std::size_t count) {
  std::string bytes(count, '\0');
  if (count > left_ || !source_(bytes.data(), count)) fail("is damaged or cut short");
  left_ -= count;
  return bytes;
}

void NpyReader::parse_header(std::string_view header) {
  const std::string_view type = after_key(header, "descr");
  const std::string_view order = after_key(header, "fortran_order");
  const std::string_view shape = after_key(header, "shape");
  if (type.size() < 4 || !shape.starts_with('(') || shape.find(')') == std::string_view::npos ||
      !(order.starts_with("True") || order.starts_with("False"))) {
    fail("has a damaged header");
  }
  by_columns_ = order.starts_with("True");
  // A record's type is a list.
  kind_ = type[0] == '[' ? 'V' : type[2];
  swapped_ = type[1] == (std::endian::native == std::endian::little ? '>' : '<');
  std::from_chars(type.begin() + 3, type.end(), item_bytes_);
  for (std::string_view word : split(shape.substr(1, shape.find(')') - 1), ',')) {
    word = trim(word);
    if (word.ends_with('L')) word.remove_suffix(1);
    if (word.empty()) continue;
    const auto [end, error] = std::from_chars(word.begin(), word.end(), shape_.emplace_back());
    if (error != std::errc() || end != word.end()) fail("has a damaged shape in its header");
  }
}

ArrayInfo NpyReader::info() const {
  if (kind_ == 'O') {
    fail(
        "is a pickled Python object, which is never run; for a sparse matrix use "
        "scipy.sparse.save_npz, or store its parts as " +
        fmt::format("{0}_data, {0}_indices, {0}_indptr and {0}_shape", name_));
  }
  if (conversion_for(kind_, item_bytes_) == nullptr) {
    fail(fmt::format("must hold real numbers, as floats, integers or booleans{}",
                     kind_ == 'c' ? ", but is complex" : ""));
  }
  return {shape_, false, kind_ == 'f' ? item_bytes_ : sizeof(double)};
}

std::vector<double> NpyReader::numbers() {
  const ArrayInfo array = info();
  const std::size_t count = array.checked_count(name_);
  if (count * item_bytes_ != left_) {
    fail(fmt::format("is {} and needs {} bytes, but has {}; {}", array.shape_text(),
                     count * item_bytes_, left_,
                     count * item_bytes_ > left_ ? "is the file cut short?"
                                                 : "were several arrays saved to one file?"));
  }
  const Conversion convert = conversion_for(kind_, item_bytes_);
  std::vector<double> values;
  values.reserve(count);
  while (left_ > 0) {
    std::string block = take(std::min(left_, 8192 * item_bytes_));
    for (char* item = block.data(); item != block.data() + block.size(); item += item_bytes_) {
      if (swapped_) std::reverse(item, item + item_bytes_);
      values.push_back(convert(item));
    }
  }
  return by_columns_ ? with_last_index_fastest(values, shape_) : std::move(values);
}

std::string NpyReader::text() {
  if ((kind_ != 'S' && kind_ != 'U') || left_ > kMaxNpyHeader) fail("must be a short string");
  std::string characters = take(left_);
  std::erase(characters, '\0');
  return characters;
}

}  // namespace dcsweep
