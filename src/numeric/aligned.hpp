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

template <class T>
using AlignedArray = std::vector<T, CacheLineAllocator<T>>;

/// For vectors that every step writes: a vector store across two cache lines costs double.
using AlignedVector = AlignedArray<double>;

template <class T>
struct UnclearingAllocator : CacheLineAllocator<T> {
  using CacheLineAllocator<T>::CacheLineAllocator;
  void construct(T* /*place*/) {}
};

/// Its entries start undefined, so pages that are never written are never taken.
template <class T>
using UnclearedArray = std::vector<T, UnclearingAllocator<T>>;

}  // namespace dcsweep
