#include "formats/text/labels.hpp"

#include <algorithm>
#include <string>
#include <unordered_set>

#include "base/text.hpp"

namespace dcsweep {
namespace {

template <class Test>
bool holds_in_first_rows(Records row, Test test) {
  constexpr std::size_t kSample = 1000;
  for (std::size_t k = 0; k < kSample && row.size() > 0; ++k, row.next()) {
    if (!test(row, k)) return false;
  }
  return true;
}

bool titles_count_from(const Records& row, std::size_t first, std::string_view prefix,
                       std::size_t start) {
  for (std::size_t k = first; k < row.size(); ++k) {
    if (row[k] != std::string(prefix) + std::to_string(start + k - first)) return false;
  }
  return row.size() > first;
}

bool starts_with_digits(const Records& top) {
  return holds_in_first_rows(top,
                             [](const Records& row, std::size_t) { return is_digits(row[0]); });
}

/// Three columns are two vertices and a weight if the second holds indices and the third does not.
bool ends_with_weights(const Records& top) {
  const auto has_digits_in = [&](std::size_t k) {
    return holds_in_first_rows(top,
                               [k](const Records& row, std::size_t) { return is_digits(row[k]); });
  };
  return top.size() == 3 && has_digits_in(1) && !has_digits_in(2) && is_number(top[2]);
}

/// pandas writes an empty title as nothing, which between blanks leaves one blank.
bool starts_with_empty_title(const Records& header, const Records& below) {
  const auto indent = [](const Records& row) { return row.raw_line().find_first_not_of(" \t"); };
  return indent(header) > 0 && indent(below) == 0;
}

bool is_indented_by_one(const Records& row) { return row.raw_line().find_first_not_of(" \t") == 1; }

/// Whether each row's second field starts the next row, as in a path whose vertices count up.
bool walks_on(const Records& top) {
  return holds_in_first_rows(top, [](const Records& row, std::size_t) {
    const Records next = row.following();
    return next.size() == 0 || next[0] == row[1];
  });
}

}  // namespace

bool is_digits(std::string_view field) {
  return !field.empty() && std::ranges::all_of(field, [](char c) { return c >= '0' && c <= '9'; });
}

bool has_numbered_titles(const Records& row, std::size_t first) {
  return titles_count_from(row, first, "", 0);
}

bool has_lettered_titles(const Records& row, std::size_t first) {
  static const auto prefixes = split("V X X. Var Column column_ x", ' ');
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) {
    return titles_count_from(row, first, prefix, 1) || titles_count_from(row, first, prefix, 0);
  });
}

bool counts_rows(Records row, std::size_t start) {
  return holds_in_first_rows(std::move(row), [start](const Records& one, std::size_t k) {
    return one[0] == std::to_string(start + k);
  });
}

bool has_distinct_starts(const Records& top) {
  std::unordered_set<std::string_view> seen;
  return holds_in_first_rows(top, [&](const Records& row, std::size_t /*k*/) {
    return !row[0].empty() && seen.insert(row[0]).second;
  });
}

bool repeats_titles(const Records& header, std::size_t first) {
  Records row = header;
  for (std::size_t k = first; k < header.size(); ++k) {
    if (!row.next() || row[0] != header[k]) return false;
  }
  return header.size() > first && !row.next();
}

Evidence short_header_evidence(const Records& row, bool is_known) {
  const Records below = row.following();
  if (row.size() < 2 || below.written_size() != row.written_size() + 1) return Evidence::none;
  const bool is_quoted = row.is_quoted(0) && row.is_quoted(row.size() - 1);
  if (is_quoted && below.is_quoted(0) && has_distinct_starts(below)) return Evidence::certain;
  // Two numbers above three columns are the sizes of a Gset file, which has a vertex.
  const bool has_numbers = std::ranges::any_of(row.fields(), is_number);
  if (row.size() == 2 && has_numbers && row[0] != "0") return Evidence::none;
  if (repeats_titles(row, 0)) return Evidence::certain;
  if (!has_distinct_starts(below)) {
    // pandas repeats labels where it has joined two tables.
    const bool is_pandas = is_indented_by_one(row) && starts_with_empty_title(row, below) &&
                           (!has_numbers || has_numbered_titles(row)) && starts_with_digits(below);
    return is_pandas && !ends_with_weights(below) ? Evidence::likely : Evidence::none;
  }

  const bool counts = counts_rows(below, 0) || counts_rows(below, 1);
  if (has_lettered_titles(row)) return Evidence::certain;
  if (has_numbers && !has_numbered_titles(row)) return Evidence::none;
  if (starts_with_empty_title(row, below)) {
    if (is_known || has_numbers) return Evidence::certain;
    const bool by_one_blank = is_indented_by_one(row);
    if (by_one_blank && counts) return Evidence::certain;
    return by_one_blank || counts ? Evidence::likely : Evidence::none;
  }
  if (!starts_with_digits(below) || ends_with_weights(below)) return Evidence::none;
  if (has_numbers) return counts_rows(below, 0) ? Evidence::likely : Evidence::none;
  return is_known || (counts && (below.size() > 3 || !walks_on(below))) ? Evidence::likely
                                                                        : Evidence::none;
}

bool starts_with_labels(const Records& row) {
  if (row.size() < 3 || !is_digits(row[0]) || row.following().size() == 0) return false;
  // R puts quotes around its row numbers, and around no other number.
  const bool is_quoted = row.is_quoted(0) && is_number(row[1]) && !row.is_quoted(1);
  const auto has_names = [](const Records& one, std::size_t) {
    return !is_number(one[1]) && !is_number(one[2]);
  };
  if (!(is_quoted && !ends_with_weights(row)) && !holds_in_first_rows(row, has_names)) return false;
  return starts_with_digits(row) && has_distinct_starts(row);
}

}  // namespace dcsweep
