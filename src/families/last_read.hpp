// Reading a file once for all the points of a grid.
#pragma once

#include <any>
#include <utility>

#include "model/description.hpp"

namespace dcsweep {

/// While one lives, recall() on its thread keeps what was read last. Files must not change then.
class LastRead {
 public:
  LastRead() : outer_(std::exchange(current(), this)) {}
  LastRead(const LastRead&) = delete;
  LastRead& operator=(const LastRead&) = delete;
  ~LastRead() { current() = outer_; }

  /// What `read` gives, or a copy of what it gave the last time, if only the region differs.
  template <class Read>
  static auto recall(const InstanceSpec& spec, const Read& read) -> decltype(read()) {
    using Data = decltype(read());
    LastRead* last = current();
    if (last == nullptr) return read();
    if (!last->is_for(spec) || std::any_cast<Data>(&last->data_) == nullptr) {
      last->data_.reset();
      last->data_ = read();
      last->spec_ = spec;
    }
    return std::any_cast<const Data&>(last->data_);
  }

 private:
  [[nodiscard]] bool is_for(const InstanceSpec& spec) const {
    return spec.family == spec_.family && spec.size == spec_.size && spec.seed == spec_.seed &&
           spec.file == spec_.file && spec.second_file == spec_.second_file &&
           spec.parameters == spec_.parameters;
  }

  static LastRead*& current() {
    thread_local LastRead* innermost = nullptr;
    return innermost;
  }

  LastRead* outer_;
  InstanceSpec spec_;
  std::any data_;
};

}  // namespace dcsweep
