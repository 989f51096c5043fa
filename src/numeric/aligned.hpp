#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace dcsweep {

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), kAlignment));
  }
  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, kAlignment); }
  bool operator==(const CacheLineAllocator&) const = default;
};

/// For vectors that every step writes: a vector store across two cache lines costs double.
using AlignedVector = std::vector<double, CacheLineAllocator<double>>;

}  // namespace dcsweep
