#include "formats/text/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/decimal_marks.hpp"
#include "formats/text/labels.hpp"
#include "formats/text/other_formats.hpp"

namespace dcsweep {
namespace {

constexpr int kSampleRows = 50;

/// As in "1 2 0,5", "a b 0,5" or NetworkX's "1 2 {'weight': 3, 'kind': 1}".
bool needs_only_blanks(const Records& line) {
  const auto is_plain = [](std::string_view field) {
    return is_number(field) && !field.starts_with(',') && !field.ends_with(',');
  };
  const auto has_comma = [](std::string_view field) { return field.find(',') != field.npos; };
  if (line.size() < 2) return false;
  const std::string_view last = line.fields().back();
  if (last.starts_with('{') || std::ranges::all_of(line.fields(), is_plain)) return true;
  if (!is_plain(last) || line.whole_line().find_first_of("\t;|") != std::string_view::npos) {
    return false;
  }
  if (line.size() == 3 && !has_comma(line[0]) && !has_comma(line[1])) return true;
  // R puts quotes around all but numbers.
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (!line.is_quoted(k) && !is_plain(line[k])) return false;
  }
  return true;
}

/// Whether the line has the separator outside the quoted fields that blanks set apart.
bool has_bare(const Records& line, char separator) {
  const std::string_view text = line.whole_line();
  if (text.find(separator) == text.npos) return false;
  if (separator == '\t' || text.find('"') == text.npos) return true;
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (!line.is_quoted(k) && line[k].find(separator) != text.npos) return true;
  }
  return false;
}

template <class Uses>
bool most_lines_use(std::string_view text, Uses uses) {
  int votes = 0;
  Records line(text, Syntax());
  for (int k = 0; k < kSampleRows && line.next(); ++k) votes += uses(line) ? 1 : -1;
  return votes > 0;
}

char likeliest_separator(std::string_view text) {
  for (const char separator : kSeparators) {
    const auto uses = [separator](const Records& line) {
      return has_bare(line, separator) && !needs_only_blanks(line);
    };
    if (most_lines_use(text, uses)) return separator;
  }
  // Names often hold a colon, so it separates only where nothing else does.
  const auto has_only_colons = [](const Records& line) {
    return has_bare(line, ':') && line.whole_line().find_first_of(" \t") == std::string_view::npos;
  };
  return most_lines_use(text, has_only_colons) ? ':' : kBlanks;
}

std::size_t usual_width(Records row) {
  std::map<std::size_t, int> counts;
  std::size_t usual = row.size();
  for (int k = 0; k < kSampleRows && row.next(); ++k) {
    if (++counts[row.size()] >= counts[usual]) usual = row.size();
  }
  return usual;
}

/// Words that do not fit the table. Among names they could be an edge that lacks a field, so there
/// they count only if alone or above a header.
bool is_title(const Table& table) {
  const Records& row = table.first;
  if (row.size() == table.width || is_number(row[0]) || row[0].empty()) return false;
  if (row.size() == 1) return true;
  Records below = row;
  while (below.next() && below.size() != table.width) continue;
  return is_number(below[0]) || table.no_numbers(below);
}

std::size_t rows_below(Records row) {
  std::size_t count = 0;
  while (row.next()) ++count;
  return count;
}

/// Completes the first row, and returns true, if it is a header with no title for the labels.
bool take_short_header(Table& table, const FileOptions& options, KnowsTitles knows) {
  Records& row = table.first;
  if (row.size() + 1 != table.width || options.row_labels == false) return false;
  if (options.header == false || row[0].empty()) return false;
  const bool is_given =
      options.row_labels == true && row.size() > 1 && row.following().size() == table.width;
  const Evidence evidence = is_given ? Evidence::certain : short_header_evidence(row, knows(row));
  if (evidence == Evidence::none) return false;
  if (evidence == Evidence::likely) {
    // A square of numbers below is a whole matrix, under a title.
    if (table.width > 3 && !knows(row) && rows_below(row) == table.width) return false;
    table.warnings.push_back(fmt::format(
        "line {} has a field fewer than the rows, so the first column is taken as their labels; to "
        "choose, {}",
        row.line(), option_advice("row_labels=true or false")));
  }
  row.add_empty_title();
  table.header = true;
  table.labels = 1;
  return true;
}

/// pandas and R's write.csv leave the title of the labels empty. A row of data whose first cell is
/// lost looks alike, but has numbers that are no titles.
bool has_untitled_labels(const Table& table) {
  const Records& row = table.first;
  if (!row[0].empty() || row.size() < 3) return false;
  for (std::size_t k = 1; k < row.size(); ++k) {
    if (is_number(row[k]) && !row.is_quoted(k) && row[k] != std::to_string(k - 1)) {
      return table.later_rows + 1 == row.size();
    }
  }
  return true;
}

/// What pandas and R call a column of labels that they have read back as data.
bool is_title_of_labels(std::string_view title) {
  return title.starts_with("Unnamed: ") || title == "...1" || title == "index";
}

/// Any symmetric matrix repeats its first row down the side. So the corner must be a word, and
/// labels that are numbers must number the rows, in any order.
bool has_named_index(const Records& row) {
  const auto is_label = [&row](std::string_view title) {
    const auto rows = static_cast<double>(row.size() - 1);
    return !is_number(title) || (is_digits(title) && to_number(title) <= rows);
  };
  return !is_number(row[0]) && std::ranges::all_of(row.fields(), is_label) &&
         repeats_titles(row, 1) && has_distinct_starts(row.following());
}

void find_labels(Table& table, const FileOptions& options) {
  const Records& row = table.first;
  const Records below = row.following();
  if (options.row_labels == false || table.width < (options.row_labels ? 2U : 3U)) return;
  if (row[0].empty() && below[0].empty()) {
    // The table starts in a spreadsheet's second column.
    table.labels = 1;
    return;
  }
  const bool counts = counts_rows(below, 0) || counts_rows(below, 1);
  const bool is_titled = is_title_of_labels(row[0]) && (counts || row[0] != "index");
  const bool is_named = has_named_index(row);
  if (options.header != false && (has_untitled_labels(table) || is_titled || is_named)) {
    table.header = true;
    table.labels = 1;
    while (table.labels + 2 < table.width && row[table.labels].starts_with("Unnamed: ")) {
      ++table.labels;
    }
  } else if (options.row_labels || starts_with_labels(row)) {
    table.labels = 1;
  }
}

/// Whether the first row is written otherwise than the rows below, as only a header is.
bool is_set_apart(const Table& table) {
  const Records& row = table.first;
  if (table.later_rows == 0 || table.labels > 0 || row.size() != table.width) return false;
  const auto no_later_field = [&](auto test) {
    for (Records below = row; below.next();) {
      if (test(below[0]) || test(below[1])) return false;
    }
    return true;
  };
  const Records below = row.following();
  const std::size_t last = row.size() - 1;
  if (row.is_quoted(0) && row.is_quoted(last) && is_number(below[last]) && !below.is_quoted(last)) {
    return true;
  }
  if (has_numbered_titles(row)) return table.later_rows > 1 && no_later_field(is_digits);
  if (!has_lettered_titles(row)) return false;
  const std::string_view letters = row[0].substr(0, row[0].size() - 1);
  return no_later_field([letters](std::string_view field) {
    return field.starts_with(letters) && is_digits(field.substr(letters.size()));
  });
}

}  // namespace

Records table_records(std::string_view text) {
  refuse_other_format(text);
  refuse_octave_variables(text);
  Syntax syntax{.separator = likeliest_separator(text)};
  if (syntax.separator == ';' || (syntax.separator != ',' && text.find(',') != text.npos)) {
    DecimalMarks marks;
    // Once a decimal point shows, no later number can change the outcome.
    for (Records row(text, syntax); marks.mark() != '.' && row.next();) {
      for (const std::string_view field : row.fields()) marks.add(row.line(), field);
    }
    marks.refuse_grouping_points(syntax.separator == ';');
    syntax.decimal_comma = marks.mark() == ',';
  }
  return {text, syntax};
}

bool Table::all_numbers(const Records& row) const {
  return std::ranges::all_of(row.fields().subspan(std::min(labels, row.size())), is_number);
}

bool Table::no_numbers(const Records& row) const {
  return std::ranges::none_of(row.fields().subspan(std::min(labels, row.size())), is_number);
}

Table survey_table(std::string_view text, const FileOptions& options, KnowsTitles knows) {
  constexpr std::size_t kMaxTitles = 10;
  Table table{.first = table_records(text), .header = options.header};
  if (!table.first.next()) throw InputError("it is empty, or holds only comments");
  table.width = usual_width(table.first);
  while (!take_short_header(table, options, knows) && table.warnings.size() < kMaxTitles &&
         is_title(table)) {
    table.warnings.push_back(fmt::format("line {}: {} is taken as a title", table.first.line(),
                                         quote(table.first.whole_line())));
    table.first.require("any data");
  }
  table.later_rows = rows_below(table.first);
  if (table.labels == 0) find_labels(table, options);
  if (!table.header && is_set_apart(table)) table.header = true;
  return table;
}

std::string title_key(std::string_view title) {
  std::string key = to_lower(trim(title));
  std::erase_if(key, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '\n'; });
  return key;
}

std::optional<std::size_t> titled_column(const Records& header, std::string_view keys) {
  for (const std::string_view key : split(keys, ' ')) {
    const auto found = std::ranges::find(header.fields(), key, title_key);
    if (found != header.fields().end()) return found - header.fields().begin();
  }
  return std::nullopt;
}

}  // namespace dcsweep
