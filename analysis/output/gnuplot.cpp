#include "analysis/output/gnuplot.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "analysis/output/escape.hpp"
#include "analysis/output/fonts.hpp"
#include "analysis/output/gnuplot_axes.hpp"
#include "analysis/output/table.hpp"
#include "base/process.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

/// Sizes in inches, for 10-point text.
struct Layout {
  static constexpr double kLeft = 0.85, kAbove = 0.15, kBelow = 0.55, kLine = 0.2;

  explicit Layout(const Figure& figure) {
    const std::size_t panels = figure.panels.size();
    const bool heat = figure.panels.front().heat.has_value();
    columns = std::min<std::size_t>(panels, heat || panels == 4 ? 2 : 3);
    std::size_t longest = 0;
    for (const LegendEntry& entry : figure.legend) {
      longest = std::max(longest, with_known_characters(entry.label).size());
    }
    const double entry = 0.75 + 0.085 * static_cast<double>(longest);
    const double each = heat ? 4.4 : columns == 2 ? 3.6 : 3.1;
    width = std::max({6.0, each * static_cast<double>(columns), entry + 0.2,
                      0.075 * static_cast<double>(figure.title.size())});
    const auto fitting = static_cast<std::size_t>((width - 0.1) / entry);
    legend_rows = (figure.legend.size() + fitting - 1) / fitting;
    legend = 0.1 + kLine * static_cast<double>(legend_rows);
    right = heat ? 1.05 : 0.2;
    above = kAbove + (heat ? kLine : 0);
    row = above + (panels == 1 ? 3.0 : 2.3) + kBelow;
    title = figure.title.empty() ? 0 : kLine + 0.05;
    const std::size_t rows = (panels + columns - 1) / columns;
    height = title + row * static_cast<double>(rows) + legend;
  }

  [[nodiscard]] std::string margins(std::size_t panel) const {
    const std::size_t rows_above = panel / columns;
    const double share = width / static_cast<double>(columns);
    const double left = share * static_cast<double>(panel % columns);
    const double top = height - title - row * static_cast<double>(rows_above);
    return fmt::format(
        "set lmargin at screen {:.4f}; set rmargin at screen {:.4f}\n"
        "set bmargin at screen {:.4f}; set tmargin at screen {:.4f}\n",
        (left + kLeft) / width, (left + share - right) / width, (top - row + kBelow) / height,
        (top - above) / height);
  }

  double width = 0, height = 0, legend = 0, title = 0, row = 0, right = 0, above = 0;
  std::size_t columns = 1, legend_rows = 0;
};

/// An SVG is drawn with its reader's fonts, so it keeps every character.
std::string drawn_words(std::string_view text) {
  const std::string known = with_known_characters(text);
  if (known == one_line(text)) return gnuplot_string(text);
  return fmt::format("(format eq 'pdf' ? {} : {})", gnuplot_string(known), gnuplot_string(text));
}

std::string named_tics(char name, const Axis& axis) {
  if (axis.names.empty()) return "";
  const std::size_t every = (axis.names.size() + 7) / 8;
  std::vector<std::string> tics;
  for (std::size_t i = 0; i < axis.names.size(); i += every) {
    // A tic's label is a format.
    tics.push_back(fmt::format(
        "{} {}", gnuplot_string(replace_all(with_known_characters(axis.names[i]), "%", "%%")), i));
  }
  return fmt::format("set {}tics noenhanced ({})\n", name, fmt::join(tics, ", "));
}

/// A script in the making: its data comes first, outside the loop over the formats.
struct Script {
  std::string data, commands;
  std::size_t blocks = 0;

  /// Returns the block's name.
  std::string add_block(std::string_view lines) {
    std::string name = fmt::format("$data{}", ++blocks);
    data += fmt::format("{} << END\n{}END\n", name, lines);
    return name;
  }

  std::string add_block(const std::vector<Point>& points) {
    std::string lines;
    for (const auto& [x, y] : points) lines += fmt::format("{:.7g} {:.10g}\n", x, y);
    return add_block(lines);
  }
};

std::string box_plot(const Box& box, const Style& style, Script& script) {
  const auto [x, least, low, median, high, most] = box;
  const std::string block =
      script.add_block(fmt::format("{} {} {} {} {} {}\n", x, low, least, most, high, median));
  return fmt::format(
      "{0} using 1:2:3:4:5:(0.6) with candlesticks whiskerbars 0.5 linecolor rgb '{1}' linewidth "
      "1.5 fillstyle transparent solid 0.2 border, {0} using 1:6:6:6:6:(0.6) with candlesticks "
      "linecolor rgb '{1}' linewidth 3",
      block, style.colour);
}

/// Bands lie below all lines, and markers above them.
std::vector<std::string> series_plots(const Panel& panel, const std::vector<LegendEntry>& legend,
                                      Script& script) {
  // The first entry draws nothing, and lets a panel with no points keep its axes.
  std::vector<std::string> plots{"NaN"}, lines, markers;
  for (std::size_t i = 0; i < panel.series.size(); ++i) {
    const Series& series = panel.series[i];
    if (series.band.size() > 1) {
      std::string rows;
      for (const auto& [x, low, high] : series.band) {
        rows += fmt::format("{:.7g} {:.10g} {:.10g}\n", x, low, high);
      }
      plots.push_back(fmt::format(
          "{} using 1:2:3 with filledcurves fillcolor rgb '{}' fillstyle transparent solid 0.16 "
          "noborder",
          script.add_block(rows), legend[i].style.colour));
    }
    if (series.box) lines.push_back(box_plot(*series.box, legend[i].style, script));
    if (!series.line.empty()) {
      lines.push_back(
          fmt::format("{} with lines linestyle {}", script.add_block(series.line), i + 1));
    }
    if (!series.markers.empty()) {
      markers.push_back(
          fmt::format("{} with points linestyle {}", script.add_block(series.markers), i + 1));
    }
  }
  plots.insert(plots.end(), lines.begin(), lines.end());
  plots.insert(plots.end(), markers.begin(), markers.end());
  return plots;
}

std::vector<std::string> heat_plots(const Panel& panel, const HeatMap& heat, Script& script) {
  const auto& [colour, values] = heat;
  const std::size_t across = panel.x.names.size();
  const double middle =
      colour.log ? std::sqrt(colour.low * colour.high) : (colour.low + colour.high) / 2;
  std::string rows;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(values[i])) continue;
    rows += fmt::format("{} {} {:.10g} \"{}\" {}\n", i % across, i / across, values[i],
                        format_number(values[i]), values[i] < middle ? 0xFFFFFF : 0);
  }
  // Viridis: even in lightness, so it holds in grey print.
  script.commands += fmt::format(
      "unset grid\nset title {} noenhanced offset 0,-0.6\nset cblabel {} noenhanced\n"
      "set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725')\n{}",
      drawn_words(panel.name), drawn_words(colour.label), fit_colours(colour));
  if (rows.empty()) return {"NaN"};
  const std::string block = script.add_block(rows);
  std::vector<std::string> plots{
      block +
      " using 1:2:(0.5):(0.5):3 with boxxyerror fillcolor palette fillstyle solid noborder"};
  if (across <= 6 && panel.y.names.size() <= 12) {
    plots.push_back(block + " using 1:2:4:5 with labels textcolor rgb variable font ',8'");
  }
  return plots;
}

void add_panel(Panel& panel, const std::vector<LegendEntry>& legend, Script& script) {
  script.commands += fmt::format(
      "set tics nomirror enhanced\nset xlabel {} noenhanced\nset ylabel {} noenhanced\n{}",
      drawn_words(panel.x.label), drawn_words(panel.y.label), fit_axes(panel));
  script.commands += named_tics('x', panel.x) + named_tics('y', panel.y);
  const auto plots =
      panel.heat ? heat_plots(panel, *panel.heat, script) : series_plots(panel, legend, script);
  script.commands += fmt::format("plot {}\nunset label\n", fmt::join(plots, ", \\\n  "));
}

std::string legend_commands(const std::vector<LegendEntry>& legend, const Layout& layout) {
  if (legend.empty()) return "";
  std::vector<std::string> entries;
  entries.reserve(legend.size());
  for (const LegendEntry& entry : legend) {
    entries.push_back(fmt::format("NaN with linespoints linestyle {} title {}", entries.size() + 1,
                                  drawn_words(entry.label)));
  }
  return fmt::format(
      "unset border; unset tics; unset grid; unset xlabel; unset ylabel; unset logscale\n"
      "set lmargin at screen 0; set rmargin at screen 1\n"
      "set key at screen 0.5, {:.4f} center top Left reverse noenhanced samplen 5 spacing 1.2 "
      "vertical maxrows {}\nplot [0:1][0:1] {}\n",
      layout.legend / layout.height, layout.legend_rows, fmt::join(entries, ", \\\n  "));
}

}  // namespace

std::string gnuplot_script(const std::string& stem, Figure figure) {
  const Layout layout(figure);
  Script script;
  for (std::size_t i = 0; i < figure.legend.size(); ++i) {
    const auto [colour, dashes, marker] = figure.legend[i].style;
    script.commands += fmt::format(
        "set style line {} linecolor rgb '{}' dashtype {} linewidth 2 pointtype {} pointsize "
        "marker\n",
        i + 1, colour, *dashes == 0 ? "solid" : fmt::format("({})", dashes), marker);
  }
  script.commands += "set multiplot\nunset key\nset grid linetype 1 linecolor rgb '#E4E4E4'\n";
  if (!figure.title.empty()) {
    script.commands += fmt::format("set label {} at screen 0.5, {:.4f} center noenhanced\n",
                                   drawn_words(figure.title), 1 - Layout::kAbove / layout.height);
  }
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    script.commands += "\n" + layout.margins(i);
    add_panel(figure.panels[i], figure.legend, script);
  }
  return fmt::format(
      "# Run gnuplot on this file, in its folder. The styles and labels follow the data.\n"
      "{0}\ndo for [format in 'svg pdf'] {{\nreset\nset encoding utf8\n"
      "if (format eq 'svg') {{\n"
      "  set terminal svg size {1:.0f},{2:.0f} dynamic font 'Helvetica,10' background 'white' \\\n"
      "    linewidth 0.8 dashlength 0.8\n"
      "  marker = 0.6\n"
      "}} else {{\n"
      "  set terminal pdfcairo size {3:.2f}in,{4:.2f}in font 'Helvetica,10' fontscale 0.7 \\\n"
      "    linewidth 1.2\n"
      "  marker = 0.5\n"
      "}}\n"
      "set output {5}.format\n\n{6}\n{7}unset multiplot\nunset output\n}}\n",
      script.data, 86 * layout.width, 86 * layout.height, layout.width, layout.height,
      gnuplot_string(stem + "."), script.commands, legend_commands(figure.legend, layout));
}

std::vector<std::string> draw_figures(const std::vector<std::filesystem::path>& scripts) {
  std::vector<ProcessResult> results(scripts.size());
  tbb::parallel_for(std::size_t{0}, scripts.size(), [&](std::size_t i) {
    results[i] = run_process({"gnuplot", "--default-settings", scripts[i].filename()},
                             {scripts[i].parent_path()});
    if (results[i].status == 0) return;
    // A half-drawn figure, or one from an earlier report, would pass for the real one.
    for (const char* format : {".svg", ".pdf"}) {
      std::filesystem::remove(std::filesystem::path(scripts[i]).replace_extension(format));
    }
  });
  const auto failed = [](const ProcessResult& result) { return result.status != 0; };
  const auto first = std::ranges::find_if(results, failed);
  if (first == results.end()) return {};
  if (!first->started) {
    return {fmt::format(
        "cannot run gnuplot ({}), so the .svg and .pdf figures are missing; their data and .gp "
        "scripts are written. Install gnuplot (Debian: gnuplot-nox) and report again",
        first->err)};
  }
  return {
      fmt::format("gnuplot could not draw {} figures; it must be 5.2 or later, with pdfcairo. "
                  "On {} it said: {}",
                  std::ranges::count_if(results, failed), scripts[first - results.begin()].string(),
                  one_line(trim(split(trim(first->err), '\n').back())))};
}

}  // namespace dcsweep::analysis
