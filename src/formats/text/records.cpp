#include "formats/text/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "dcsweep/run.hpp"
#include "formats/entry_limit.hpp"
#include "formats/text/number_lines.hpp"

namespace dcsweep {
namespace {

constexpr std::string_view kTableComments = "#%";

std::size_t blank_length(std::string_view text) {
  if (text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r')) return 1;
  return static_cast<unsigned char>(text[0]) < 0x80 ? 0 : unicode_space_length(text);
}

/// Of the quoted field that `text` starts with, with both quotes; 0 if there is none.
std::size_t quoted_length(std::string_view text) {
  if (!text.starts_with('"')) return 0;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] != '"') continue;
    if (!text.substr(at + 1).starts_with('"')) return at + 1;
    ++at;
  }
  return 0;
}

/// As in "1 2 0,5", "a b 0,5" or NetworkX's "1 2 {'weight': 3, 'kind': 1}".
bool needs_only_blanks(const Records& line) {
  const auto is_plain = [](std::string_view field) {
    return is_number(field) && !field.starts_with(',') && !field.ends_with(',');
  };
  const auto has_comma = [](std::string_view field) { return field.find(',') != field.npos; };
  if (line.size() < 2) return false;
  const std::string_view last = line.fields().back();
  if (last.starts_with('{') || std::ranges::all_of(line.fields(), is_plain)) return true;
  return line.size() == 3 && is_plain(last) && !has_comma(line[0]) && !has_comma(line[1]) &&
         line.whole_line().find_first_of("\t;|") == std::string_view::npos;
}

char likeliest_separator(std::string_view text) {
  constexpr int kSample = 50;
  for (const char separator : {';', '\t', '|', ','}) {
    int votes = 0;
    Records line(text, kTableComments);
    for (int k = 0; k < kSample && line.next(); ++k) {
      const bool has = line.whole_line().find(separator) != std::string_view::npos;
      votes += has && !needs_only_blanks(line) ? 1 : -1;
    }
    if (votes > 0) return separator;
  }
  return Records::kBlanks;
}

/// "2.000" is two thousand to a spreadsheet that writes semicolons.
void refuse_grouping_points(Records table) {
  std::size_t line = 0;
  std::string_view doubtful;
  while (table.next()) {
    for (const std::string_view field : table.fields()) {
      if (field.find('.') == std::string_view::npos || !is_number(field)) continue;
      if (!could_be_grouped(field, '.')) return;
      if (line != 0) continue;
      line = table.line();
      doubtful = field;
    }
  }
  if (line == 0) return;
  throw InputError(
      fmt::format("line {}: the point in {} may group thousands; save the file with no grouping, "
                  "and commas or blanks between numbers",
                  line, quote(doubtful)));
}

}  // namespace

bool Records::next() {
  fields_.clear();
  while (fields_.empty() && !rest_.empty()) {
    const std::size_t end = std::min(rest_.find('\n'), rest_.size());
    const std::string_view raw = rest_.substr(0, end);
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    ++line_;
    text_ = trim(raw);
    if (text_.empty()) continue;
    if (comment_marks_.find(text_[0]) != std::string_view::npos && !is_broken_cell(text_)) {
      if (text_.size() > 1 && text_[1] != text_[0] && blank_length(text_.substr(1)) == 0) {
        tight_comment_line_ = line_;
      }
    } else if (separator_ == kBlanks) {
      split_at_blanks(text_);
    } else {
      split_at_separator(raw);
    }
  }
  return !fields_.empty();
}

void Records::split_at_blanks(std::string_view text) {
  while (!text.empty() && (text[0] != '#' || is_broken_cell(text))) {
    if (const std::size_t blank = blank_length(text)) {
      text.remove_prefix(blank);
    } else if (const std::size_t quoted = quoted_length(text)) {
      fields_.push_back(trim(text.substr(1, quoted - 2)));
      text.remove_prefix(quoted);
    } else {
      // NetworkX ends a line with a dictionary.
      std::size_t end = text[0] == '{' ? text.size() : 1;
      while (end < text.size() && blank_length(text.substr(end)) == 0) ++end;
      fields_.push_back(text.substr(0, end));
      text.remove_prefix(end);
    }
  }
}

void Records::split_at_separator(std::string_view text) {
  if (text.find('"') == std::string_view::npos) text = text.substr(0, text.find(" # "));
  while (!text.empty()) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    const std::size_t quoted = quoted_length(text);
    if (quoted == 0 && text.starts_with('"')) fail("a quote is never closed");
    const std::size_t end = std::min(text.find(separator_, quoted), text.size());
    const std::string_view field = trim(text.substr(0, end));
    fields_.push_back(quoted > 0 && field.size() == quoted ? trim(field.substr(1, quoted - 2))
                                                           : field);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
}

void Records::require(std::string_view what) {
  if (next()) return;
  if (line_ == 0) throw InputError("it is empty");
  throw InputError(
      fmt::format("it ends after line {}, before {}; is the file cut short?", line_, what));
}

double Records::number(std::size_t k) const {
  const std::string_view field = (*this)[k];
  const auto value = to_sheet_number(field);
  if (value && !std::isnan(*value)) return *value;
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
    fail(fmt::format("expected {}, but found {}", form, quote(text_)));
  }
}

void Records::fail(std::string_view cause) const {
  throw InputError(fmt::format("line {}: {}", line_, cause));
}

bool is_number(std::string_view field) { return to_sheet_number(field).has_value(); }

Records table_records(std::string_view text) {
  const std::string_view start = trim(text).substr(0, 9);
  if (start == "<!DOCTYPE" || start == "<!doctype" || start.starts_with("<html")) {
    throw InputError("this is a web page and not an instance; download it again");
  }
  const char separator = likeliest_separator(text);
  Records table(text, kTableComments, separator);
  if (separator == ';') refuse_grouping_points(table);
  return table;
}

}  // namespace dcsweep
