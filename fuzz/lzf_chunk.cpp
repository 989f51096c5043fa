#include "formats/hdf5/lzf.hpp"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto bytes = dcsweep::lzf_decompress({reinterpret_cast<const char*>(data), size});
  if (bytes && bytes->size() > 88 * size) std::abort();
  return 0;
}
