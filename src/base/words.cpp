#include "base/words.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace dcsweep {
namespace {

std::string shift_letters(std::string_view text, char from, char to) {
  std::string result(text);
  for (char& c : result) {
    if (c >= from && c < from + 26) c = static_cast<char>(c - from + to);
  }
  return result;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replace = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replace, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string to_lower(std::string_view text) { return shift_letters(text, 'A', 'a'); }

std::string to_upper(std::string_view text) { return shift_letters(text, 'a', 'A'); }

std::string suggest(std::string_view word, std::span<const std::string> known) {
  std::string closest;
  std::string all;
  std::size_t least = std::max<std::size_t>(2, word.size() / 3) + 1;
  for (const std::string& name : known) {
    all += (all.empty() ? "" : ", ") + name;
    const std::size_t distance = edit_distance(to_lower(word), to_lower(name));
    if (distance < least && distance < name.size()) {
      least = distance;
      closest = name;
    }
  }
  return closest.empty() ? "choose from " + all : "did you mean '" + closest + "'?";
}

}  // namespace dcsweep
