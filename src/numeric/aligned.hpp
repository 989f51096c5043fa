#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace dcsweep {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// For those that lie within the block. They spare page faults, which are slow on virtual machines.
void prefer_huge_pages(void* memory, std::size_t bytes);

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* memory = ::operator new(count * sizeof(T), kAlignment);
    if (count * sizeof(T) >= kHugePage) prefer_huge_pages(memory, count * sizeof(T));
    return static_cast<T*>(memory);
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
