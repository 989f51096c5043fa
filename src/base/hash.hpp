// 128-bit XXH3, whose values are fixed across releases and machines.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace dcsweep {

struct Hash {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  friend std::strong_ordering operator<=>(const Hash&, const Hash&) = default;
};

Hash hash_bytes(std::string_view bytes);

/// Depends on the values alone: 0 and -0 hash alike.
Hash hash_numbers(std::span<const double> numbers);

/// 32 lower-case hex digits, which sort as the hashes do.
std::string to_string(const Hash& hash);

/// The inverse of to_string(); nothing for any other text.
std::optional<Hash> parse_hash(std::string_view text);

}  // namespace dcsweep

template <>
struct std::hash<dcsweep::Hash> {
  std::size_t operator()(const dcsweep::Hash& value) const noexcept { return value.low; }
};
