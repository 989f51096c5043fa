#include "analysis/output/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "analysis/output/escape.hpp"

namespace dcsweep::analysis {
namespace {

using Line = std::vector<std::string>;

std::string shown(const Cell& cell, int digits) {
  if (const auto* text = std::get_if<std::string>(&cell.value)) return one_line(*text);
  if (const auto* count = std::get_if<std::int64_t>(&cell.value)) return std::to_string(*count);
  return format_number(std::get<double>(cell.value), digits);
}

bool is_numeric(const Table& table, std::size_t column) {
  return std::ranges::any_of(table.rows, [&](const Row& row) {
    return !std::holds_alternative<std::string>(row[column].value);
  });
}

bool starts_group(const Table& table, std::size_t row) {
  if (row == 0) return true;
  const auto group = [&](std::size_t i) {
    return std::span(table.rows[i]).first(table.group_columns);
  };
  return !std::ranges::equal(group(row), group(row - 1), {}, &Cell::value, &Cell::value);
}

/// The titles, then the rows. `spell` takes a cell and its column's digits.
template <class Spell>
std::vector<Line> lines_of(const Table& table, Spell spell) {
  std::vector<Line> lines(1);
  for (const Heading& heading : table.headings) lines[0].push_back(spell(Cell{heading.title}, 0));
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    Line& line = lines.emplace_back(table.headings.size());
    for (std::size_t i = starts_group(table, row) ? 0 : table.group_columns; i < line.size(); ++i) {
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
    const bool right = is_numeric(table, column);
    for (Line& line : lines) {
      std::string& text = line[column];
      text.insert(right ? 0 : text.size(), width - characters(text), ' ');
    }
  }
}

}  // namespace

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
  std::string text;
  append_csv(text, keys);
  for (const Row& row : table.rows) append_csv(text, row);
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
    rule.emplace_back(lines[0][column].size() - 1, '-') += is_numeric(table, column) ? ':' : '-';
  }
  lines.insert(lines.begin() + 1, rule);
  std::string text;
  for (const Line& line : lines) text += fmt::format("| {} |\n", fmt::join(line, " | "));
  return text;
}

std::string to_html(const Table& table) {
  const std::vector<Line> lines = lines_of(table, [](const Cell& cell, int digits) {
    const std::string text = escape_html(shown(cell, digits));
    return cell.best ? "<b>" + text + "</b>" : text;
  });
  Line classes;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    classes.emplace_back(is_numeric(table, column) ? " class=\"number\"" : "");
  }
  std::string text = "<div class=\"table\"><table>\n";
  for (std::size_t i = 0; i < lines.size(); ++i) {
    text += i > 0 && starts_group(table, i - 1) ? "<tr class=\"group\">" : "<tr>";
    for (std::size_t column = 0; column < classes.size(); ++column) {
      text +=
          fmt::format("<{0}{1}>{2}</{0}>", i == 0 ? "th" : "td", classes[column], lines[i][column]);
    }
    text += "</tr>\n";
  }
  return text + "</table></div>\n";
}

std::string to_latex(const Cell& cell, int digits) {
  std::string text = shown(cell, digits);
  if (!std::holds_alternative<double>(cell.value)) {
    text = escape_latex(text);
  } else if (text == "-") {
    return "--";
  } else if (const std::size_t e = text.find('e'); e != text.npos) {
    text = fmt::format("{}\\cdot10^{{{}}}", text.substr(0, e), std::stoi(text.substr(e + 1)));
    return cell.best ? "{\\boldmath$" + text + "$}" : "$" + text + "$";
  } else if (text.starts_with('-')) {
    text.replace(0, 1, "$-$");
  }
  return cell.best ? "\\textbf{" + text + "}" : text;
}

std::string to_latex(const Table& table) {
  constexpr std::size_t kRowsToBreakAt = 36;
  const std::vector<Line> lines =
      lines_of(table, [](const Cell& cell, int digits) { return to_latex(cell, digits); });
  std::string columns;
  for (std::size_t i = 0; i < table.headings.size(); ++i) {
    columns += is_numeric(table, i) ? 'r' : 'l';
  }
  const std::string head = fmt::format("\\begin{{tabular}}{{{}}}\n\\toprule\n{} \\\\\n\\midrule\n",
                                       columns, fmt::join(lines[0], " & "));
  const std::string foot = "\\bottomrule\n\\end{tabular}";
  std::string text =
      "% Needs \\usepackage{booktabs}.\n"
      "{\\footnotesize\\setlength{\\tabcolsep}{4pt}\\noindent\n" +
      head;
  for (std::size_t row = 0, first = 0; row < table.rows.size(); ++row) {
    const bool group = row > 0 && table.group_columns > 0 && starts_group(table, row);
    if (row - first >= kRowsToBreakAt && (group || table.group_columns == 0)) {
      text += fmt::format("{}\\par\\bigskip\\noindent\n{}", foot, head);
      first = row;
    } else if (group) {
      text += "\\addlinespace\n";
    }
    text += fmt::format("{} \\\\\n", fmt::join(lines[row + 1], " & "));
  }
  return text + foot + "}\n";
}

}  // namespace dcsweep::analysis
