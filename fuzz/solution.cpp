#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/qap/solution_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dcsweep;
  static const std::array<QapData, 3> kInstances{
      {{1, {2}, {3}},
       {2, {0, 1, 2, 0}, {0, 0.5, 4, 0}},
       {3, {0, 1, 2, 3, 0, 4, 5, 6, 0}, {0, 7, 8, 9, 0, 10, 11, 15, 0}}}};
  const QapData& qap = kInstances[size % kInstances.size()];
  try {
    const Solution solution = parse_solution(decode_text({data, data + size}), qap);
    const std::array identity{0, 1, 2};
    if (!std::ranges::is_permutation(solution.permutation, std::span(identity).first(qap.n)) ||
        solution.cost != qap_cost(qap, solution.permutation)) {
      std::abort();
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
