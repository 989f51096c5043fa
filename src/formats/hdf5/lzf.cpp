// Clusters seldom have liblzf, and its decoder is too short to be worth a dependency.
#include "formats/hdf5/lzf.hpp"

namespace dcsweep {

// Each item starts with a byte of 3 + 5 bits. If the three are zero, the five count literal bytes,
// less one. Otherwise the item repeats earlier output: the three are its length less two (7 adds
// the next byte), and the five with one more byte are its distance less one.
std::optional<std::string> lzf_decompress(std::string_view bytes) {
  std::string out;
  const auto take = [&bytes]() -> std::size_t {
    const auto byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    return byte;
  };
  while (!bytes.empty()) {
    const std::size_t head = take();
    std::size_t length = head >> 5;
    if (length == 0) {
      if (bytes.size() <= head) return std::nullopt;
      out += bytes.substr(0, head + 1);
      bytes.remove_prefix(head + 1);
      continue;
    }
    if (bytes.size() < (length == 7 ? 2U : 1U)) return std::nullopt;
    if (length == 7) length += take();
    const std::size_t distance = ((head & 31) << 8) + take() + 1;
    if (distance > out.size()) return std::nullopt;
    // Byte by byte, as a repeat may reach into its own output.
    for (std::size_t k = 0; k < length + 2; ++k) out += out[out.size() - distance];
  }
  return out;
}

}  // namespace dcsweep
