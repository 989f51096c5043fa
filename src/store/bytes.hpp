// Values as little-endian bytes, for the journal and for messages between ranks.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace dcsweep {

static_assert(std::endian::native == std::endian::little);

class DecodeError : public std::runtime_error {
 public:
  DecodeError() : std::runtime_error("a record does not have the expected layout") {}
};

/// Appends to a string. Strings and vectors are a 64-bit count followed by their elements.
class Encoder {
 public:
  explicit Encoder(std::string& out) : out_(out) {}

  template <class T>
    requires std::is_trivially_copyable_v<T>
  void operator()(const T& value) {
    out_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void operator()(const std::string& text) { sequence(text); }
  template <class T>
    requires std::is_trivially_copyable_v<T>
  void operator()(const std::vector<T>& values) {
    sequence(values);
  }

 private:
  void sequence(const auto& values) {
    (*this)(std::uint64_t{values.size()});
    if (values.empty()) return;
    out_.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof values[0]);
  }

  std::string& out_;
};

/// The inverse of Encoder. It throws DecodeError before reading or allocating past its input.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  template <class T>
    requires std::is_trivially_copyable_v<T>
  void operator()(T& value) {
    take(&value, sizeof value);
  }
  void operator()(std::string& text) { sequence(text); }
  template <class T>
    requires std::is_trivially_copyable_v<T>
  void operator()(std::vector<T>& values) {
    sequence(values);
  }

  template <class T>
  T get() {
    T value{};
    (*this)(value);
    return value;
  }

  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  void take(void* to, std::size_t size) {
    if (size > rest_.size()) throw DecodeError();
    if (size > 0) std::memcpy(to, rest_.data(), size);
    rest_.remove_prefix(size);
  }

  void sequence(auto& values) {
    const auto count = get<std::uint64_t>();
    if (count > rest_.size() / sizeof values[0]) throw DecodeError();
    values.resize(count);
    take(values.data(), count * sizeof values[0]);
  }

  std::string_view rest_;
};

}  // namespace dcsweep
