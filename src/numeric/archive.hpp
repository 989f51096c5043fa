// Checkpoints as bytes.
#pragma once

#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace dcsweep {

/// Saves or loads. A class lists its state once, in `transfer(Archive&)`, so that the two
/// directions cannot disagree.
class Archive {
 public:
  /// A new number is due whenever a transfer() or the meaning of its state changes. In the first
  /// release's layout, DCA lists the watch and the tolerance among its own state.
  static constexpr int kFirstLayout = 2;
  static constexpr int kLayoutWithQx = 4;
  static constexpr int kLayout = 4;

  Archive() = default;
  explicit Archive(std::string_view bytes, int layout = kLayout)
      : input_(bytes), loading_(true), layout_(layout) {}

  template <class... Values>
  void operator()(Values&... values) {
    (item(values), ...);
  }

  bool loading() const { return loading_; }
  int layout() const { return layout_; }
  std::string take_bytes() { return std::move(output_); }

 private:
  static constexpr std::size_t kLarge = std::size_t{1} << 20;

  template <class T>
  void item(T& value) {
    if constexpr (requires { value.transfer(*this); }) {
      value.transfer(*this);
    } else {
      static_assert(std::is_trivially_copyable_v<T>);
      bytes(&value, sizeof value);
    }
  }

  template <class T, class Allocator>
  void item(std::vector<T, Allocator>& values) {
    std::size_t size = values.size();
    item(size);
    require(size);
    values.resize(size);
    if constexpr (std::is_trivially_copyable_v<T>) {
      bytes(values.data(), size * sizeof(T));
    } else {
      for (T& value : values) item(value);
    }
  }

  void item(std::string& text) {
    std::vector<char> letters(text.begin(), text.end());
    item(letters);
    text.assign(letters.begin(), letters.end());
  }

  void require(std::size_t size) const {
    if (loading_ && size > input_.size()) throw std::runtime_error("the checkpoint is cut short");
  }

  void bytes(void* data, std::size_t size) {
    if (size == 0) return;
    require(size);
    if (loading_) {
      std::memcpy(data, input_.data(), size);
      input_.remove_prefix(size);
    } else {
      // With room for what follows a long trace, which would otherwise double the string.
      if (size > kLarge) output_.reserve(output_.size() + size + kLarge);
      output_.append(static_cast<const char*>(data), size);
    }
  }

  std::string_view input_;
  std::string output_;
  bool loading_ = false;
  int layout_ = kLayout;
};

}  // namespace dcsweep
