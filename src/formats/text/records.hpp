// A text file seen one line of fields at a time, in constant memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

/// A cursor over text that outlives it; a copy reads on from the same place. It passes over empty
/// lines and comments. Every failure is an InputError that names the line.
class Records {
 public:
  /// Stands for any run of blanks as the separator.
  static constexpr char kBlanks = ' ';

  /// A line that starts with one of `comment_marks` is a comment, as is a line's rest from " # ".
  Records(std::string_view text, std::string_view comment_marks, char separator = kBlanks)
      : rest_(text), comment_marks_(comment_marks), separator_(separator) {}

  /// False at the end, where there are no fields.
  bool next();
  /// The same, but the end is an error.
  void require(std::string_view what);

  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] std::size_t size() const { return fields_.size(); }
  /// Without their quotes and blanks. Empty ones at the line's end do not count.
  [[nodiscard]] std::span<const std::string_view> fields() const { return fields_; }
  /// Empty beyond the last.
  std::string_view operator[](std::size_t k) const { return k < size() ? fields_[k] : ""; }
  [[nodiscard]] std::string_view whole_line() const { return text_; }
  [[nodiscard]] std::size_t bytes_left() const { return rest_.size(); }
  /// The last comment so far that has no blank after its mark, as a name might not; or 0.
  [[nodiscard]] std::size_t tight_comment_line() const { return tight_comment_line_; }

  /// May be infinite.
  [[nodiscard]] double number(std::size_t k) const;
  /// Finite, and within kMaxEntry.
  [[nodiscard]] double entry(std::size_t k) const;
  [[nodiscard]] std::int64_t whole(std::size_t k, std::int64_t least, std::int64_t most,
                                   std::string_view what) const;
  /// From 0, of a field that counts from 1 to `count`.
  [[nodiscard]] int index(std::size_t k, int count, std::string_view what) const {
    return static_cast<int>(whole(k, 1, count, what)) - 1;
  }

  void expect_size(std::size_t least, std::size_t most, std::string_view form) const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  void split_at_blanks(std::string_view text);
  void split_at_separator(std::string_view text);

  std::string_view rest_;
  std::string_view comment_marks_;
  char separator_;
  std::string_view text_;
  std::size_t line_ = 0;
  std::size_t tight_comment_line_ = 0;
  std::vector<std::string_view> fields_;
};

bool is_number(std::string_view field);

/// A table whose fields are separated by blanks, tabs, commas, semicolons or bars, whichever most
/// of its first lines use. Comments start with # or %.
Records table_records(std::string_view text);

}  // namespace dcsweep
