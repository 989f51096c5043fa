#include "formats/arrays/mat_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/input_file.hpp"

namespace dcsweep {
namespace {

// From MathWorks' "MAT-File Format".
constexpr std::size_t kMatHeaderSize = 128;
constexpr std::size_t kTagSize = 8;
constexpr std::size_t kInt32Type = 5, kMatrixType = 14, kCompressedType = 15;
constexpr std::size_t kStructClass = 2, kFirstNumericClass = 6, kLastNumericClass = 15;
constexpr std::size_t kLogicalFlag = 0x200;
/// By type; 0 for one that is no number.
constexpr std::array<std::size_t, 14> kNumberSizes{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};

/// A variable's bytes. Only the tags are looked at, so the end of a plain array need not be kept.
struct MatVariable {
  bool little_endian = true;
  std::string kept = {};
  std::size_t size = 0;

  [[nodiscard]] std::size_t word(std::size_t at) const {
    std::size_t value = 0;
    for (std::size_t k = 0; k < 4 && at + 4 <= kept.size(); ++k) {
      value = value << 8 | static_cast<unsigned char>(kept[at + (little_endian ? 3 - k : k)]);
    }
    return value;
  }

  [[nodiscard]] std::string text(std::size_t at, std::size_t length) const {
    const std::string padded = kept.substr(std::min(at, kept.size()), length);
    return padded.substr(0, padded.find('\0'));
  }

  void append(std::string_view block) {
    constexpr std::size_t kTagsOfArray = 1024;
    size += block.size();
    if (size > std::size_t{1} << 32) throw InputError("a variable unpacks to more than 4 GiB");
    if (kept.size() < kTagsOfArray) {
      const std::string_view start = block.substr(0, kTagsOfArray - kept.size());
      kept += start;
      block.remove_prefix(start.size());
    }
    if ((word(2 * kTagSize) & 0xFF) == kStructClass) kept += block;
  }
};

struct MatElement {
  /// Up to four bytes of data may share eight with their tag.
  MatElement(const MatVariable& variable, std::size_t at) {
    const std::size_t tag = variable.word(at);
    const bool is_small = tag >> 16 != 0;
    type = tag & 0xFFFF;
    length = is_small ? tag >> 16 : variable.word(at + 4);
    data = at + (is_small ? 4 : kTagSize);
    end = is_small ? at + kTagSize : data + (length + 7) / 8 * 8;
  }

  std::size_t type, length, data, end;
};

/// `field` is the name of a structure's field, which does not hold its own.
void check_mat_array(const MatVariable& variable, const MatElement& array, const std::string& field,
                     MatLayout& layout) {
  if (array.type != kMatrixType || array.length == 0) return;
  const MatElement flags(variable, array.data);
  const MatElement shape(variable, flags.end);
  const MatElement own_name(variable, shape.end);
  const MatElement first(variable, own_name.end);
  const std::string name = field.empty() ? variable.text(own_name.data, own_name.length) : field;
  double count = 1;
  for (std::size_t at = shape.data; at < std::min(shape.data + shape.length, variable.kept.size());
       at += 4) {
    count *= static_cast<double>(variable.word(at));
  }

  const std::size_t kind = variable.word(flags.data) & 0xFF;
  if (kind == kStructClass && field.empty() && count == 1) {
    const std::size_t name_length = std::max<std::size_t>(variable.word(first.data), 1);
    const MatElement names(variable, first.end);
    std::size_t next = names.end;
    for (std::size_t at = 0; at < names.length && next < variable.size; at += name_length) {
      const MatElement member(variable, next);
      check_mat_array(variable, member, name + "/" + variable.text(names.data + at, name_length),
                      layout);
      next = member.end;
    }
  }
  if (kind < kFirstNumericClass || kind > kLastNumericClass || count == 0) return;
  if ((variable.word(flags.data) & kLogicalFlag) != 0 && first.type == kInt32Type) {
    layout.faults[name] = fmt::format(
        "{0} is a sparse logical matrix, which Octave writes with the class of a dense one; save "
        "double({1}) instead",
        name, replace_all(name, "/", "."));
    return;
  }
  const std::size_t end = std::min({first.data + first.length, array.end, variable.size});
  const std::size_t width = first.type < kNumberSizes.size() ? kNumberSizes[first.type] : 0;
  const std::size_t held = width == 0 || end < first.data ? 0 : (end - first.data) / width;
  if (static_cast<double>(held) == count) return;
  layout.faults[name] = fmt::format("{} is damaged: its dimensions need {} numbers, but it has {}",
                                    name, count, held);
}

}  // namespace

MatLayout survey_mat_file(std::istream& file, std::size_t size) {
  const auto take = [&](std::size_t count) {
    if (count > size) throw InputError("this MATLAB file is damaged or cut short");
    std::string bytes(count, '\0');
    file.read(bytes.data(), static_cast<std::streamsize>(count));
    size -= count;
    return bytes;
  };
  const bool little_endian = take(kMatHeaderSize).ends_with("IM");
  MatLayout layout;
  while (size > 0) {
    const MatVariable tag{little_endian, take(kTagSize)};
    const std::string body = take(tag.word(4));
    MatVariable variable{little_endian};
    if (tag.word(0) == kCompressedType) {
      inflate_blocks(body, [&](std::string_view block) { variable.append(block); });
    } else {
      variable.append(tag.kept);
      variable.append(body);
    }
    check_mat_array(variable, MatElement(variable, 0), "", layout);
    layout.sizes.push_back(variable.size);
  }
  return layout;
}

}  // namespace dcsweep
