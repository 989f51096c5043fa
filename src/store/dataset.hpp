// One column of the store: a one-dimensional HDF5 dataset that can grow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "formats/hdf5/hdf5.hpp"

namespace dcsweep {

template <class Number>
std::string_view bytes_of(const Number& number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

/// Takes HDF5's lock for each call and no longer, so that a fold never holds up a worker thread.
class Dataset {
 public:
  /// A `digest` is text that would not compress; a `sparse_real` is mostly zero.
  enum class Type : std::uint8_t { real, sparse_real, int32, int64, uint64, text, digest };

  static Dataset open(hid_t file, std::string name, Type type);
  /// `blank` is HDF5's fill value. Runs of it cost neither time nor room, as they are not written.
  static Dataset create(hid_t file, std::string name, Type type, std::string_view blank,
                        std::size_t text_width = 8);

  Dataset(Dataset&&) noexcept = default;
  Dataset& operator=(Dataset&&) noexcept = default;
  ~Dataset();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// The bytes of one element, with text padded by zeros. Neighbours come from a cached window.
  [[nodiscard]] std::string_view at(std::uint64_t index) {
    if (index - window_start_ >= window_count_) load_window(index);
    return {window_.data() + (index - window_start_) * width_, width_};
  }

  [[nodiscard]] std::string_view text_at(std::uint64_t index) {
    const std::string_view padded = at(index);
    return padded.substr(0, padded.find('\0'));
  }

  template <class Number>
  [[nodiscard]] Number number_at(std::uint64_t index) {
    Number number{};
    at(index).copy(reinterpret_cast<char*>(&number), sizeof number);
    return number;
  }

  void push(std::string_view text) {
    if (used_ == 0 && text == blank_) return skip();
    if (text.size() > width_) widen(text.size());
    text.copy(next_element(), width_);
  }

  template <class Number>
    requires std::is_arithmetic_v<Number>
  void push(Number number) {
    const std::string_view bytes(reinterpret_cast<const char*>(&number), sizeof number);
    if (used_ == 0 && blank_.starts_with(bytes)) return skip();
    std::memcpy(next_element(), &number, sizeof number);
  }

  /// Appends blanks.
  void pad_to(std::uint64_t size) {
    while (size_ < size && used_ > 0) blank_.copy(next_element(), width_);
    if (size_ < size) size_ = size;
  }

  /// A writer must call this: only then is all written, and every failure thrown.
  void close();

 private:
  Dataset(hid_t file, std::string name, Type type, std::size_t text_width);
  [[nodiscard]] bool is_text() const { return type_ == Type::text || type_ == Type::digest; }
  [[nodiscard]] std::uint64_t chunk_length() const;
  [[nodiscard]] h5::Handle element_type() const;
  [[nodiscard]] h5::Handle select(std::uint64_t start, std::uint64_t count) const;
  void skip() { ++size_; }
  /// Zeroed.
  char* next_element() {
    if (used_ + width_ > pending_.size()) make_room();
    ++size_;
    return &pending_[std::exchange(used_, used_ + width_)];
  }
  void make_room();
  void load_window(std::uint64_t index);
  void flush();
  void widen(std::size_t width);

  hid_t file_;
  std::string name_;
  Type type_;
  std::size_t width_;
  std::string blank_;
  h5::Handle handle_;
  std::uint64_t size_ = 0;  ///< With the pending elements.
  std::uint64_t file_size_ = 0;
  /// Its first `used_` bytes are the last elements, and the others are zero.
  std::string pending_;
  std::size_t used_ = 0;
  std::string window_;
  std::uint64_t window_start_ = 0;
  std::uint64_t window_count_ = 0;
};

}  // namespace dcsweep
