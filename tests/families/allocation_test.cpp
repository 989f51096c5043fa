#include <atomic>
#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <new>

#include "methods/frank_wolfe/stepper.hpp"
#include "numeric/aligned.hpp"
#include "tests/families/cases.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {
std::atomic<long> allocations = 0;
}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  ++allocations;
  return std::malloc(size);
}

[[gnu::noinline]] void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}

[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment,
                                     const std::nothrow_t&) noexcept {
  ++allocations;
  void* memory = nullptr;
  const std::size_t boundary = std::max(static_cast<std::size_t>(alignment), sizeof(void*));
  return posix_memalign(&memory, boundary, size) == 0 ? memory : nullptr;
}

[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  if (void* memory = operator new(size, alignment, std::nothrow)) return memory;
  throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t, std::align_val_t) noexcept {
  std::free(memory);
}

BOOST_AUTO_TEST_CASE(plain_and_aligned_allocations_are_both_counted) {
  const long before = allocations;
  const Vector plain(3);
  const AlignedVector aligned(3);
  const long made = allocations - before;
  BOOST_TEST(made == 2);
  BOOST_TEST(plain.data() != aligned.data());
}

BOOST_AUTO_TEST_CASE(a_step_that_adds_no_atom_allocates_nothing) {
  for (const auto& instance :
       {generated("quadratic", 200), generated("hard", 100), generated("qap", 15)}) {
    for (const char* name : {"DCA-FW", "DCA-BPCG", "DCA-AFW", "DCA-PCG"}) {
      BOOST_TEST_INFO_SCOPE(name << " on " << label(*instance));
      const Variant variant = parse_variant(name);
      const auto objective = objective_for(*instance, variant);
      const auto region = instance->region();
      objective->move_to(instance->start("random", 1));
      Stepper stepper(*objective, *region, rules_of(variant));
      const ActiveSet* active = stepper.active_set();
      stepper.begin();
      int checked = 0;
      for (int k = 0; k < 100; ++k) {
        const std::uint64_t newest = active != nullptr ? active->serials().back() : 0;
        const long before = allocations;
        stepper.measure_gap();
        stepper.step();
        const long made = allocations - before;
        if (k == 0 || (active != nullptr && active->serials().back() > newest)) continue;
        BOOST_TEST(made == 0);
        ++checked;
      }
      BOOST_TEST(checked > 5);
    }
  }
}
