// The one tokeniser for text: a file seen one row of fields at a time, in constant memory. Tables,
// sheets, lines of numbers and the formats with a grammar of their own all read through it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

/// Stands for any run of blanks as the separator.
constexpr char kBlanks = ' ';

/// How a text marks its fields and comments.
struct Syntax {
  /// A line that starts with one of these is a comment.
  std::string_view comment_marks = "#%";
  char separator = kBlanks;
  /// Whether the rest of a line, from a # after a blank, is a comment.
  bool trailing_comments = true;
  /// Whether double quotes enclose a field, which may then hold separators. Between blanks, so do
  /// the braces of a dictionary that ends the line, as NetworkX writes it.
  bool quotes = true;
  /// Whether the table is known to have decimal commas, which gives "1,234" one reading.
  bool decimal_comma = false;
};

/// A cursor over text that outlives it; a copy reads on from the same place. It passes over empty
/// lines and comments. Every failure is an InputError that names the line.
class Records {
 public:
  Records(std::string_view text, const Syntax& syntax) : rest_(text), syntax_(syntax) {}
  /// With blanks between the fields.
  Records(std::string_view text, std::string_view comment_marks)
      : Records(text, Syntax{.comment_marks = comment_marks}) {}

  /// False at the end, where there are no fields.
  bool next();
  /// The same, but the end is an error.
  void require(std::string_view what);
  /// A copy that stands on the next row.
  [[nodiscard]] Records following() const;

  [[nodiscard]] const Syntax& syntax() const { return syntax_; }
  /// Where the row starts; a quoted field between separators may hold line ends.
  [[nodiscard]] std::size_t line() const { return line_; }
  /// Empty fields at the row's end do not count.
  [[nodiscard]] std::size_t size() const { return fields_.size(); }
  /// With those empty fields.
  [[nodiscard]] std::size_t written_size() const { return size() + empty_at_end_; }
  /// Without their quotes and blanks.
  [[nodiscard]] std::span<const std::string_view> fields() const { return fields_; }
  /// Empty beyond the last.
  std::string_view operator[](std::size_t k) const { return k < size() ? fields_[k] : ""; }
  /// The same, with a plain quote for each that is escaped.
  [[nodiscard]] std::string text(std::size_t k) const;
  [[nodiscard]] bool is_quoted(std::size_t k) const;

  /// As it is in the file.
  [[nodiscard]] std::string_view raw_line() const { return raw_; }
  /// Without the blanks around it, and without a comment.
  [[nodiscard]] std::string_view whole_line() const;
  [[nodiscard]] std::size_t bytes_left() const { return rest_.size(); }
  /// The last comment so far that has no blank after its mark, as a name might not; or 0.
  [[nodiscard]] std::size_t tight_comment_line() const { return tight_comment_line_; }

  /// For a header that has no title above the first column: gives it an empty one.
  void add_empty_title() { fields_.emplace(fields_.begin()); }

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
  bool skip_comment();
  void split_at_blanks();
  void split_at_separator();
  void extend_over_quote(std::size_t end);

  std::string_view rest_;
  Syntax syntax_;
  std::string_view raw_;
  std::size_t comment_at_ = std::string_view::npos;
  std::size_t line_ = 0;
  /// The line ends within the row's quoted fields.
  std::size_t inner_lines_ = 0;
  std::size_t tight_comment_line_ = 0;
  std::vector<std::string_view> fields_;
  std::size_t empty_at_end_ = 0;
};

/// Also if it has two readings, as "1,234" has.
bool is_number(std::string_view field);

/// Whether the text starts with a spreadsheet's error, which must not pass for a comment.
bool is_broken_cell(std::string_view text);

}  // namespace dcsweep
