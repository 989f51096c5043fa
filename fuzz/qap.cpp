#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/entry_limit.hpp"
#include "formats/qap_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dcsweep;
  try {
    const QapData qap = parse_qap(decode_text({data, data + size}), size % 2 == 0).data;
    for (const auto* matrix : {&qap.a, &qap.b}) {
      if (qap.n < 1 || std::ssize(*matrix) != qap.n * qap.n) std::abort();
      for (const double entry : *matrix) {
        if (std::isnan(entry) || std::abs(entry) > kMaxEntry) std::abort();
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
