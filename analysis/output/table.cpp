#include "analysis/output/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "analysis/output/escape.hpp"

namespace dcsweep::analysis {
namespace {

using Line = std::vector<std::string>;

/// The titles, then the rows. `spell` takes a cell and its column's digits.
template <class Spell>
std::vector<Line> lines_of(const Table& table, Spell spell) {
  std::vector<Line> lines(1);
  for (const Heading& heading : table.headings) {
    lines[0].push_back(spell(Cell{heading.title, false, heading.display}, 0));
  }
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    Line& line = lines.emplace_back(table.headings.size());
    for (std::size_t i = table.starts_group(row) ? 0 : table.group_columns; i < line.size(); ++i) {
      line[i] = spell(table.rows[row][i], table.headings[i].digits);
    }
  }
  return lines;
}

void align(const Table& table, std::vector<Line>& lines) {
  const auto characters = [](const std::string& text) {
    return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
  };
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    std::ptrdiff_t width = 3;
    for (const Line& line : lines) width = std::max(width, characters(line[column]));
    const bool right = table.is_numeric(column);
    for (Line& line : lines) {
      std::string& text = line[column];
      text.insert(right ? 0 : text.size(), width - characters(text), ' ');
    }
  }
}

}  // namespace

bool Table::is_numeric(std::size_t column) const {
  return std::ranges::any_of(rows, [&](const Row& row) {
    return !std::holds_alternative<std::string>(row[column].value);
  });
}

bool Table::starts_group(std::size_t row) const {
  if (row == 0) return true;
  const auto group = [&](std::size_t i) { return std::span(rows[i]).first(group_columns); };
  return !std::ranges::equal(group(row), group(row - 1), {}, &Cell::value, &Cell::value);
}

void Table::add_heading(std::string key, std::string title) {
  while (std::ranges::count(headings, key, &Heading::key) > 0) key += '_';
  headings.push_back({std::move(key), std::move(title)});
}

Table for_people(Table table) {
  for (auto column = std::ssize(table.headings); column-- > 0;) {
    if (!table.headings[column].title.empty()) continue;
    table.headings.erase(table.headings.begin() + column);
    for (Row& row : table.rows) row.erase(row.begin() + column);
    if (std::cmp_less(column, table.group_columns)) --table.group_columns;
  }
  return table;
}

std::string shown(const Cell& cell, int digits) {
  if (cell.display != nullptr) return cell.display->plain;
  if (const auto* text = std::get_if<std::string>(&cell.value)) return one_line(*text);
  if (const auto* count = std::get_if<std::int64_t>(&cell.value)) return std::to_string(*count);
  return format_number(std::get<double>(cell.value), digits);
}

std::string format_number(double value, int digits) {
  if (std::isnan(value)) return "-";
  if (value == 0) return "0";
  std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  if (std::isinf(value)) return scientific;
  // Taken after rounding, so that 99.96 becomes 100 and not 100.0.
  const int exponent = std::stoi(scientific.substr(scientific.find('e') + 1));
  if (exponent < -6 || exponent > 11) return scientific;
  const bool whole = digits > 3 && value == std::round(value);
  return fmt::format("{:.{}f}", value, whole ? 0 : std::max(0, digits - 1 - exponent));
}

void append_csv(std::string& text, std::span<const Cell> row) {
  for (const Cell& cell : row) {
    if (const auto* words = std::get_if<std::string>(&cell.value)) {
      text += escape_csv(*words);
    } else if (const auto* count = std::get_if<std::int64_t>(&cell.value)) {
      text += std::to_string(*count);
    } else if (const double number = std::get<double>(cell.value); !std::isnan(number)) {
      text += fmt::to_string(number);
    }
    text += &cell == &row.back() ? '\n' : ',';
  }
}

std::string to_csv(const Table& table) {
  Row keys;
  for (const Heading& heading : table.headings) keys.push_back({heading.key});
  const auto is_unchecked = [](const Row& row) {
    return std::ranges::any_of(row, &Cell::unchecked);
  };
  const bool marks = std::ranges::any_of(table.rows, is_unchecked);
  if (marks) keys.push_back({"unchecked"});
  std::string text;
  append_csv(text, keys);
  for (const Row& row : table.rows) {
    append_csv(text, row);
    if (marks) text.insert(text.size() - 1, is_unchecked(row) ? ",1" : ",0");
  }
  return text;
}

std::string to_terminal(const Table& table) {
  std::vector<Line> lines = lines_of(table, [](const Cell& cell, int digits) {
    const bool measured = std::holds_alternative<double>(cell.value);
    return shown(cell, digits) + (cell.best ? "*" : measured ? " " : "");
  });
  align(table, lines);
  std::string text;
  for (const Line& line : lines) text += fmt::format("{}\n", fmt::join(line, "  "));
  return text;
}

std::string to_markdown(const Table& table) {
  std::vector<Line> lines = lines_of(table, [](const Cell& cell, int digits) {
    const std::string text = escape_markdown(shown(cell, digits));
    return cell.best ? "**" + text + "**" : text;
  });
  align(table, lines);
  Line rule;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    rule.emplace_back(lines[0][column].size() - 1, '-') += table.is_numeric(column) ? ':' : '-';
  }
  lines.insert(lines.begin() + 1, rule);
  std::string text;
  for (const Line& line : lines) text += fmt::format("| {} |\n", fmt::join(line, " | "));
  return text;
}

std::string to_html(const Table& table) {
  Line classes;
  std::string text = "<div class=\"table\"><table>\n<thead><tr>";
  for (const Heading& heading : table.headings) {
    classes.emplace_back(table.is_numeric(classes.size()) ? " class=\"number\"" : "");
    text += fmt::format("<th{}>{}</th>", classes.back(),
                        escape_html(shown({heading.title, false, heading.display}, 0)));
  }
  text += "</tr></thead>\n<tbody>\n";
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    std::string attributes = table.starts_group(row) ? " class=\"group\"" : "", cells;
    for (std::size_t column = 0; column < classes.size(); ++column) {
      const Cell& cell = table.rows[row][column];
      const std::string words = escape_html(shown(cell, table.headings[column].digits));
      if (table.headings[column].key == "variant") {
        attributes += fmt::format(" data-variant=\"{}\"", words);
      }
      const auto* number = std::get_if<double>(&cell.value);
      cells += fmt::format("<td{}{}{}>{}</td>", classes[column],
                           column < table.group_columns ? " data-group" : "",
                           number != nullptr ? fmt::format(" title=\"{:.10g}\"", *number) : "",
                           cell.best ? "<b>" + words + "</b>" : words);
    }
    text += fmt::format("<tr{}>{}</tr>\n", attributes, cells);
  }
  return text + "</tbody></table></div>\n";
}

}  // namespace dcsweep::analysis
