// The job file as a tree of text that knows where each piece stands.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dcsweep/run.hpp"

namespace dcsweep {

/// A value of any TOML type is kept as text, so that 5, 5.0 and "5" all mean the same.
struct Entry {
  enum class Kind : std::uint8_t { value, list, table };

  Kind kind = Kind::value;
  /// In lower case, with "_" for "-". A list's items have the list's key.
  std::string key;
  std::string value;
  /// In the order of the file.
  std::vector<Entry> children;
  std::shared_ptr<const std::string> file;
  std::size_t line = 0;

  /// "job.toml, line 3: key: message".
  [[nodiscard]] std::string locate(std::string_view message) const;
  [[noreturn]] void refuse(std::string_view message) const;

  /// Runs `action`, and adds this place to an InputError that it throws.
  template <class Action>
  auto here(const Action& action) const {
    try {
      return action();
    } catch (const InputError& error) {
      refuse(error.what());
    }
  }

  // Each of these refuses an entry of another kind, or a value that does not fit.

  [[nodiscard]] const std::string& text() const;
  /// Text that is not empty and holds no control character.
  [[nodiscard]] const std::string& label() const;
  /// The one of `known` that this is, in any letter case.
  [[nodiscard]] std::string choice(std::span<const std::string> known) const;
  [[nodiscard]] double number() const;
  [[nodiscard]] std::int64_t count(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] double duration() const;

  /// A list's items, of which there must be one at least, or else the entry itself.
  [[nodiscard]] std::span<const Entry> items() const;

  /// Refuses all but a table with only these keys.
  void allow_keys(const std::vector<std::string>& known) const;
  [[nodiscard]] const Entry* find(std::string_view name) const;
  [[nodiscard]] const Entry& require(std::string_view name, std::string_view example) const;
};

/// `file` names the text in messages. Throws InputError.
Entry parse_toml(std::string_view text, const std::string& file);

}  // namespace dcsweep
