#include "formats/text/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "dcsweep/run.hpp"
#include "formats/entry_limit.hpp"
#include "formats/text/decimal_marks.hpp"

namespace dcsweep {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// ASCII that is neither a blank nor a control character.
bool is_visible(char c) { return static_cast<signed char>(c) > ' '; }

/// The length of the blank at `text[at]`, or 0.
std::size_t blank_length(std::string_view text, std::size_t at) {
  const char c = text[at];
  if (is_visible(c)) return 0;
  if (c == ' ' || (c >= '\t' && c <= '\r')) return 1;
  // Outside a UTF-8 character, this byte is the no-break space of Windows' code pages.
  if (c == '\xA0') {
    const std::size_t before = text.find_last_not_of(c, at);
    return before == kNowhere || static_cast<signed char>(text[before]) >= 0 ? 1 : 0;
  }
  return unicode_space_length(text.substr(at));
}

/// Of the quoted field that `text` starts with, with both quotes; 0 if there is none. A quote
/// within it is doubled, or has a backslash before it as in R's write.table. A field may also end
/// in a backslash, so that one escapes nothing before a separator or the line's end.
std::size_t quoted_length(std::string_view text, char separator) {
  std::size_t escaped = 0;
  for (std::size_t at = text.find('"', 1); at != kNowhere; at = text.find('"', at + 1)) {
    const char after = at + 1 < text.size() ? text[at + 1] : '\n';
    if (text[at - 1] == '\\' && after != '\n' && (after != separator || separator == kBlanks)) {
      escaped = at + 1;
    } else if (after == '"') {
      ++at;
    } else {
      return at + 1;
    }
  }
  return escaped;
}

}  // namespace

bool Records::next() {
  fields_.clear();
  while (fields_.empty() && !rest_.empty()) {
    raw_ = rest_.substr(0, rest_.find('\n'));
    line_ += 1 + std::exchange(inner_lines_, 0);
    comment_at_ = kNowhere;
    if (!skip_comment()) syntax_.separator == kBlanks ? split_at_blanks() : split_at_separator();
    rest_.remove_prefix(std::min(raw_.size() + 1, rest_.size()));
  }
  return !fields_.empty();
}

bool Records::skip_comment() {
  const std::string_view text = !raw_.empty() && is_visible(raw_[0]) ? raw_ : trim(raw_);
  if (text.empty()) return true;
  if (syntax_.comment_marks.find(text[0]) == kNowhere || is_broken_cell(text)) return false;
  if (text.size() > 1 && text[1] != text[0] && blank_length(text, 1) == 0) {
    tight_comment_line_ = line_;
  }
  return true;
}

void Records::split_at_blanks() {
  const std::string_view line = raw_;
  for (std::size_t at = 0; at < line.size();) {
    if (const std::size_t blank = blank_length(line, at)) {
      at += blank;
      continue;
    }
    const std::string_view rest = line.substr(at);
    if (rest[0] == '#' && syntax_.trailing_comments && !is_broken_cell(rest)) {
      comment_at_ = at;
      return;
    }
    const std::size_t quoted = rest[0] == '"' && syntax_.quotes ? quoted_length(rest, kBlanks) : 0;
    if (quoted > 0) {
      fields_.push_back(trim(rest.substr(1, quoted - 2)));
      at += quoted;
    } else if (rest[0] == '{' && syntax_.quotes) {
      fields_.push_back(trim(rest));
      return;
    } else {
      const std::size_t first = at++;
      while (at < line.size() && blank_length(line, at) == 0) ++at;
      fields_.push_back(line.substr(first, at - first));
    }
  }
}

void Records::split_at_separator() {
  const char separator = syntax_.separator;
  const bool has_quotes = syntax_.quotes && raw_.find('"') != kNowhere;
  if (syntax_.trailing_comments && !has_quotes) comment_at_ = raw_.find(" # ");
  std::string_view line = raw_.substr(0, comment_at_);
  for (std::size_t at = 0; at <= line.size();) {
    while (at < line.size() && line[at] != separator && (line[at] == ' ' || line[at] == '\t')) ++at;
    std::size_t quoted = 0;
    if (has_quotes && line.substr(at).starts_with('"')) {
      quoted = quoted_length(rest_.substr(at), separator);
      if (quoted == 0) fail("a quote is never closed");
      if (at + quoted > line.size()) extend_over_quote(at + quoted);
      line = raw_;
    }
    const std::size_t end = std::min(line.find(separator, at + quoted), line.size());
    std::string_view field = line.substr(at, end - at);
    if (!field.empty() && !(is_visible(field.front()) && is_visible(field.back()))) {
      field = trim(field);
    }
    fields_.push_back(quoted > 0 && field.size() == quoted ? trim(field.substr(1, quoted - 2))
                                                           : field);
    at = end + 1;
  }
  for (empty_at_end_ = 0; !fields_.empty() && fields_.back().empty(); ++empty_at_end_) {
    fields_.pop_back();
  }
}

/// Takes in the lines up to the one with the closing quote, which stands before `end`. A quote that
/// does not end its field there opens another, so the first one was never closed.
void Records::extend_over_quote(std::size_t end) {
  const std::size_t known = raw_.size();
  raw_ = rest_.substr(0, rest_.find('\n', end));
  const std::string_view after = raw_.substr(end);
  if (!trim(after.substr(0, after.find(syntax_.separator))).empty())
    fail("a quote is never closed");
  inner_lines_ += std::ranges::count(raw_.substr(known), '\n');
}

void Records::require(std::string_view what) {
  if (next()) return;
  if (line_ == 0) throw InputError("it is empty");
  throw InputError(
      fmt::format("it ends after line {}, before {}; is the file cut short?", line_, what));
}

Records Records::following() const {
  Records row = *this;
  row.next();
  return row;
}

std::string_view Records::whole_line() const { return trim(raw_.substr(0, comment_at_)); }

bool Records::is_quoted(std::size_t k) const {
  if (!syntax_.quotes || (*this)[k].empty()) return false;
  const std::size_t at = fields_[k].data() - raw_.data();
  return raw_.substr(0, at).ends_with('"') && raw_.substr(at + fields_[k].size()).starts_with('"');
}

std::string Records::text(std::size_t k) const {
  const std::string_view field = (*this)[k];
  if (field.find('"') == kNowhere) return std::string(field);
  std::string plain;
  for (std::size_t at = 0; at < field.size(); ++at) {
    const bool escapes = (field[at] == '"' || field[at] == '\\') && field.substr(at + 1, 1) == "\"";
    plain += field[escapes ? ++at : at];
  }
  return plain;
}

double Records::number(std::size_t k) const {
  const std::string_view field = (*this)[k];
  const auto value = to_sheet_number(field);
  if (value && !std::isnan(*value)) return *value;
  if (const auto decimal = to_comma_decimal(field); decimal && syntax_.decimal_comma)
    return *decimal;
  if (field.empty()) fail(fmt::format("field {} is empty, where a number is expected", k + 1));
  if (field.find(',') == std::string_view::npos) fail(quote(field) + " is not a number");
  fail(quote(field) +
       " is not a plain number; write decimals with a point, and do not group thousands");
}

double Records::entry(std::size_t k) const {
  const double value = number(k);
  if (std::abs(value) <= kMaxEntry) return value;
  fail(fmt::format("{} is beyond the limit of {} for an entry, past which sums may overflow",
                   quote((*this)[k]), kMaxEntry));
}

std::int64_t Records::whole(std::size_t k, std::int64_t least, std::int64_t most,
                            std::string_view what) const {
  const double value = to_sheet_number((*this)[k]).value_or(NAN);
  if (value >= static_cast<double>(least) && value <= static_cast<double>(most) &&
      value == std::floor(value)) {
    return static_cast<std::int64_t>(value);
  }
  fail(fmt::format("{} must be a whole number from {} to {}, but is {}", what, least, most,
                   k < size() ? quote(fields_[k]) : "missing"));
}

void Records::expect_size(std::size_t least, std::size_t most, std::string_view form) const {
  if (size() < least || size() > most) {
    fail(fmt::format("expected {}, but found {}", form, quote(whole_line())));
  }
}

void Records::fail(std::string_view cause) const {
  throw InputError(fmt::format("line {}: {}", line_, cause));
}

bool is_number(std::string_view field) {
  return to_sheet_number(field).has_value() || to_comma_decimal(field).has_value();
}

bool is_broken_cell(std::string_view text) {
  static const auto errors = split("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL!", ' ');
  return std::ranges::any_of(errors,
                             [text](std::string_view error) { return text.starts_with(error); });
}

}  // namespace dcsweep
