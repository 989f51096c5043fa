#include "base/hash.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <memory>
#include <new>

namespace dcsweep {

static_assert(std::endian::native == std::endian::little, "hashes cover little-endian numbers");

Hash hash_bytes(std::string_view bytes) {
  const XXH128_hash_t value = XXH3_128bits(bytes.data(), bytes.size());
  return {value.high64, value.low64};
}

Hash hash_numbers(std::span<const double> numbers) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_128bits_reset(state.get());
  std::array<double, 512> block{};
  while (!numbers.empty()) {
    const std::size_t count = std::min(numbers.size(), block.size());
    std::ranges::transform(numbers.first(count), block.begin(), [](double x) { return x + 0.0; });
    XXH3_128bits_update(state.get(), block.data(), count * sizeof(double));
    numbers = numbers.subspan(count);
  }
  const XXH128_hash_t value = XXH3_128bits_digest(state.get());
  return {value.high64, value.low64};
}

std::string to_string(const Hash& hash) {
  return fmt::format("{:016x}{:016x}", hash.high, hash.low);
}

std::optional<Hash> parse_hash(std::string_view text) {
  const auto read = [](const char* first, std::uint64_t& half) {
    return std::from_chars(first, first + 16, half, 16).ptr == first + 16;
  };
  Hash hash;
  if (text.size() == 32 && read(text.data(), hash.high) && read(&text[16], hash.low)) return hash;
  return std::nullopt;
}

}  // namespace dcsweep
