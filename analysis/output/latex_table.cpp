#include "analysis/output/latex_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dcsweep::analysis {
namespace {

// In ems of \footnotesize. The article class has at least 38.9 of them across and 45 lines down,
// at 10, 11 and 12 points.
constexpr double kTextWidth = 38.5, kColumnGap = 0.8;
constexpr double kPageLines = 42;

/// A cell as it is set.
struct Piece {
  std::string latex;
  double width = 0;
  double lines = 1;
  /// Numbers only: the width from the decimal point on.
  double tail = NAN;
};

double numeral_width(std::string_view text, bool bold) {
  double width = 0;
  for (const char c : text) width += c == '.' ? 0.278 : c == 'e' ? 0.444 : c == '-' ? 0 : 0.5;
  return width * (bold ? 1.152 : 1) + 0.778 * static_cast<double>(std::ranges::count(text, '-'));
}

/// Three digits, with an exponent where more would be needed to place them: 639000 is 6.39e5.
std::string numeral(const Cell& cell, int digits) {
  std::string text = shown(cell, digits);
  const auto* value = std::get_if<double>(&cell.value);
  if (value == nullptr) return text;
  const double size = std::abs(*value);
  // A column with many digits holds exact values, such as the best known.
  if (digits < 8 && size != 0 && (size >= std::pow(10.0, digits + 1) - 0.5 || size < 0.009995)) {
    text = fmt::format("{:.{}e}", *value, digits - 1);
  }
  const std::size_t e = text.find('e');
  if (e == text.npos) return text;
  return fmt::format("{}e{}", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

Piece number_piece(const Cell& cell, int digits) {
  const auto* value = std::get_if<double>(&cell.value);
  if (value != nullptr && std::isnan(*value)) return {"--", 0.5, 1, 0};
  if (value != nullptr && std::isinf(*value)) {
    return {*value > 0 ? "$\\infty$" : "$-\\infty$", 1.8, 1, 0};
  }
  const std::string text = numeral(cell, digits);
  std::string latex;
  for (const char c : text) latex += c == '-' ? "$-$" : std::string(1, c);
  const std::size_t point = std::min(text.find_first_of(".e"), text.size());
  return {cell.best ? "\\textbf{" + latex + "}" : latex, numeral_width(text, cell.best), 1,
          numeral_width(text.substr(point), cell.best)};
}

double width_of(std::span<const Glyph> glyphs) {
  return std::accumulate(glyphs.begin(), glyphs.end(), 0.0,
                         [](double sum, const Glyph& glyph) { return sum + glyph.width; });
}

/// How many glyphs make the first line. It ends between words if it can, and within one only where
/// that word is wider than `most`.
std::size_t first_line(std::span<const Glyph> glyphs, double wanted, double most) {
  std::size_t end = 0;
  double width = 0;
  for (std::size_t i = 0; i < glyphs.size(); ++i) {
    const std::string& glyph = glyphs[i].latex;
    width += glyphs[i].width;
    if (end > 0 && width > wanted && glyph != " ") return end;
    if (i > 0 && width > most && glyph != " ") return i;
    const bool bracket = i + 1 < glyphs.size() && glyphs[i + 1].latex == "(";
    if (bracket || glyph == " " || glyph == "-" || glyph == "," || glyph == "=" || glyph == "\\_") {
      end = i + 1;
    }
  }
  return glyphs.size();
}

/// `placing` is the nested tabular's, such as "[t]{@{}l@{}}".
Piece text_piece(const Text& text, double wanted, double most, std::string_view placing) {
  std::vector<std::string> lines;
  Piece piece;
  for (std::span<const Glyph> rest = text.glyphs; !rest.empty();) {
    std::span<const Glyph> line = rest.first(first_line(rest, wanted, most));
    rest = rest.subspan(line.size());
    if (line.back().latex == " ") line = line.first(line.size() - 1);
    piece.width = std::max(piece.width, width_of(line));
    lines.push_back(Text{"", {line.begin(), line.end()}}.latex());
  }
  piece.lines = std::max(1.0, static_cast<double>(lines.size()));
  piece.latex = fmt::format("{}", fmt::join(lines, "\\\\"));
  if (lines.size() > 1) {
    piece.latex = fmt::format("\\begin{{tabular}}{}{}\\end{{tabular}}", placing, piece.latex);
  }
  return piece;
}

Text text_in(const Cell& cell) {
  return cell.display != nullptr ? *cell.display : literal_text(shown(cell, 0));
}

struct SetColumn {
  Piece heading;
  std::vector<Piece> cells;
  bool numeric = false;
  double width = 0;
};

/// Pads the numbers on the right, so that their decimal points are in line.
void line_up(std::span<Piece> cells) {
  double tail = 0;
  for (const Piece& cell : cells) tail = std::fmax(tail, cell.tail);
  for (Piece& cell : cells) {
    if (std::isnan(cell.tail) || tail - cell.tail < 0.01) continue;
    cell.latex += fmt::format("\\kern{:.2f}em", tail - cell.tail);
    cell.width += tail - cell.tail;
  }
}

/// Text gets at most `room` ems.
SetColumn set_column(const Table& table, const LatexLayout& layout, std::size_t index,
                     double room) {
  const Heading& heading = table.headings[index];
  SetColumn column{{}, {}, table.is_numeric(index)};
  int digits = heading.digits;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (layout.sections.contains(row)) digits = layout.sections.at(row).digits;
    const Cell& cell = table.rows[row][index];
    column.cells.push_back(std::holds_alternative<std::string>(cell.value)
                               ? text_piece(text_in(cell), room, room, "[t]{@{}l@{}}")
                               : number_piece(cell, digits));
  }
  for (std::size_t first = 0, last = 0; first < table.rows.size(); first = last) {
    const auto next = layout.sections.upper_bound(first);
    last = next == layout.sections.end() ? table.rows.size() : next->first;
    line_up(std::span(column.cells).subspan(first, last - first));
  }
  for (const Piece& cell : column.cells) column.width = std::max(column.width, cell.width);
  const Text title = text_in({heading.title, false, heading.display});
  // A long title gets wider rather than taller than about five lines.
  const double wanted = std::min(room, std::max({column.width, 4.0, width_of(title.glyphs) / 4}));
  column.heading =
      text_piece(title, wanted, room, column.numeric ? "[b]{@{}r@{}}" : "[b]{@{}l@{}}");
  column.width = std::max(column.width, column.heading.width);
  return column;
}

double total_width(std::span<const SetColumn> columns) {
  double width = 0;
  for (const SetColumn& column : columns) width += column.width + kColumnGap;
  return width;
}

/// Where each run of columns ends that fits in `room`; every run has at least one.
std::vector<std::size_t> cut_columns(std::span<const SetColumn> columns, std::size_t first,
                                     double room) {
  std::vector<std::size_t> ends;
  for (std::size_t last = first + 1; last < columns.size(); ++last) {
    if (total_width(columns.subspan(first, last + 1 - first)) > room) ends.push_back(first = last);
  }
  ends.push_back(columns.size());
  return ends;
}

/// Adds the tabulars that hold these columns, each at most a page long.
void add_tabulars(const Table& table, const LatexLayout& layout,
                  const std::vector<const SetColumn*>& columns,
                  std::vector<std::string>& tabulars) {
  std::string kinds;
  std::vector<std::string> cells;
  double head_lines = 1;
  for (const SetColumn* column : columns) {
    kinds += column->numeric ? 'r' : 'l';
    cells.push_back(column->heading.latex);
    head_lines = std::max(head_lines, column->heading.lines);
  }
  const std::string head =
      fmt::format("\\begin{{tabular}}{{{}}}\n\\toprule\n{} \\\\\n", kinds, fmt::join(cells, " & "));
  const auto opens = [&](std::size_t row) {
    return layout.sections.contains(row) || (table.group_columns > 0 && table.starts_group(row));
  };
  const auto height = [&](std::size_t row) {
    double lines = 1;
    for (const SetColumn* column : columns) lines = std::max(lines, column->cells[row].lines);
    return lines + (layout.sections.contains(row) ? 1.6 : opens(row) ? 0.6 : 0);
  };
  // A group or section stays on one page if it can.
  const auto needs = [&](std::size_t row) {
    double lines = height(row);
    for (std::size_t i = row + 1; opens(row) && i < table.rows.size() && !opens(i); ++i) {
      lines += height(i);
    }
    return head_lines + lines > kPageLines ? height(row) : lines;
  };
  constexpr std::string_view kFoot = "\\bottomrule\n\\end{tabular}";
  std::string text = head;
  double lines = head_lines;
  for (std::size_t row = 0; row < table.rows.size(); lines += height(row++)) {
    const bool top = row == 0 || lines + needs(row) > kPageLines;
    if (top && row > 0) {
      tabulars.push_back(text.append(kFoot));
      text = head;
      lines = head_lines;
    }
    const bool titled = layout.sections.contains(row) || (top && !layout.sections.empty());
    text += top || titled ? "\\midrule\n" : opens(row) ? "\\addlinespace\n" : "";
    if (titled) {
      // It takes no width, so it cannot stretch the last column.
      const Text title = literal_text(std::prev(layout.sections.upper_bound(row))->second.title);
      text += fmt::format("\\multicolumn{{{}}}{{l}}{{\\rlap{{\\emph{{{}}}}}}} \\\\\n", kinds.size(),
                          text_piece(title, 32, 32, "[t]{@{}l@{}}").latex);
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      cells[i] = i < table.group_columns && !top && !opens(row) ? "" : columns[i]->cells[row].latex;
    }
    text += fmt::format("{} \\\\\n", fmt::join(cells, " & "));
  }
  tabulars.push_back(text.append(kFoot));
}

}  // namespace

std::string to_latex(const Table& table, const LatexLayout& layout) {
  const std::size_t count = table.headings.size();
  std::size_t keys = std::max(layout.key_columns, table.group_columns);
  for (std::size_t i = keys; layout.key_columns == 0 && i < count; ++i) {
    if (!table.is_numeric(i)) keys = i + 1;
  }
  keys = table.rows.empty() ? 0 : std::min(keys, count);

  // Names are broken as little as lets the table stay in one piece; if none does, as little as
  // leaves half of the width to the numbers.
  std::vector<SetColumn> columns, roomy;
  for (const double room : {24.0, 17.0, 13.0, 10.0, 8.0, 5.0}) {
    if (room < 8 && !roomy.empty()) break;
    columns.clear();
    for (std::size_t i = 0; i < count; ++i) {
      columns.push_back(set_column(table, layout, i, i < keys ? room : std::min(room, 13.0)));
    }
    if (total_width(columns) <= kTextWidth) break;
    if (roomy.empty() && total_width(std::span(columns).first(keys)) < kTextWidth / 2) {
      roomy = columns;
    }
  }
  if (total_width(columns) > kTextWidth && !roomy.empty()) columns = std::move(roomy);

  // The narrowest room that needs no more tabulars shares the columns out evenly.
  double room = kTextWidth - total_width(std::span(columns).first(keys));
  const std::size_t parts = cut_columns(columns, keys, room).size();
  while (room > 1 && cut_columns(columns, keys, room - 1).size() == parts) --room;
  std::vector<std::string> tabulars;
  std::size_t first = keys;
  for (const std::size_t last : cut_columns(columns, keys, room)) {
    std::vector<const SetColumn*> chosen;
    for (std::size_t i = 0; i < last; ++i) {
      if (i < keys || i >= first) chosen.push_back(&columns[i]);
    }
    add_tabulars(table, layout, chosen, tabulars);
    first = last;
  }
  return fmt::format(
      "% Needs \\usepackage{{booktabs}}.\n"
      "{{\\footnotesize\\setlength{{\\tabcolsep}}{{{}em}}\\noindent\n{}}}\n",
      kColumnGap / 2, fmt::join(tabulars, "\\par\\bigskip\\noindent\n"));
}

}  // namespace dcsweep::analysis
