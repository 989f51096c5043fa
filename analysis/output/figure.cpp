#include "analysis/output/figure.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <set>

#include "analysis/output/escape.hpp"
#include "base/hash.hpp"
#include "base/process.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

struct Style {
  const char* colour;
  const char* dashes;
  int marker;
};

/// Okabe and Ito's colours, then black and some of Tol's. Dashes and markers alone tell any two
/// apart, as they must in grey print.
constexpr std::array<Style, 12> kStyles{{{"#E69F00", "(2,4)", 8},
                                         {"#D55E00", "(10,5)", 9},
                                         {"#56B4E9", "(10,4,2,4)", 4},
                                         {"#009E73", "(5,4)", 5},
                                         {"#CC79A7", "(18,5)", 6},
                                         {"#0072B2", "solid", 7},
                                         {"#000000", "(10,4,2,4,2,4)", 2},
                                         {"#882255", "(18,4,5,4)", 13},
                                         {"#999933", "(2,8)", 10},
                                         {"#332288", "(2,4,2,10)", 12},
                                         {"#777777", "(30,4)", 11},
                                         {"#117733", "(7,4,7,12)", 1}}};

/// Sizes in inches, for 10-point text.
struct Layout {
  static constexpr double kLeft = 0.75, kRight = 0.2, kTop = 0.15, kBelow = 0.55;
  static constexpr double kLegendLine = 0.2;

  Layout(const Comparison& comparison, std::size_t panels) {
    std::size_t longest = 0;
    for (std::size_t i = 0; i < comparison.width(); ++i) {
      longest = std::max(longest, comparison.label(i).size());
    }
    const double entry = 0.75 + 0.085 * static_cast<double>(longest);
    width = std::max(panels == 1 ? 6.0 : 3.1 * static_cast<double>(panels), entry + 0.2);
    const auto fitting = static_cast<std::size_t>((width - 0.1) / entry);
    legend_rows = (comparison.width() + fitting - 1) / fitting;
    legend = 0.1 + kLegendLine * static_cast<double>(legend_rows);
    height = kTop + (panels == 1 ? 3.0 : 2.3) + kBelow + legend;
  }

  double width = 0, height = 0, legend = 0;
  std::size_t legend_rows = 0;
};

std::string data_block(const std::string& name, const std::vector<Point>& points) {
  std::string text = fmt::format("{} << END\n", name);
  for (const auto& [x, y] : points) text += fmt::format("{:.7g} {:.7g}\n", x, y);
  return text + "END\n";
}

/// Appends the panel's commands to `commands` and its points to `data`.
void add_panel(const Panel& panel, std::size_t index, std::string& commands, std::string& data) {
  // The first entry draws nothing, and lets a panel with no points keep its axes.
  std::vector<std::string> curves{"NaN notitle"};
  for (const bool markers : {false, true}) {
    for (std::size_t column = 0; column < panel.lines.size(); ++column) {
      const std::vector<Point>& points = (markers ? panel.markers : panel.lines)[column];
      if (points.empty()) continue;
      const std::string name =
          fmt::format("${}_{}_{}", markers ? "markers" : "line", index + 1, column + 1);
      data += data_block(name, points);
      curves.push_back(fmt::format("{} with {} linestyle {} notitle", name,
                                   markers ? "points" : "lines", column + 1));
    }
  }
  commands +=
      fmt::format("set xlabel {}\nset ylabel {}\n{}plot {}\n", gnuplot_string(panel.x_label),
                  gnuplot_string(panel.y_label), panel.axes, fmt::join(curves, ", \\\n  "));
}

std::string legend_commands(const Comparison& comparison, const Layout& layout) {
  std::vector<std::string> entries;
  entries.reserve(comparison.width());
  for (std::size_t column = 0; column < comparison.width(); ++column) {
    entries.push_back(fmt::format("NaN with linespoints linestyle {} title {}", column + 1,
                                  gnuplot_string(comparison.label(column))));
  }
  return fmt::format(
      "unset border; unset tics; unset grid; unset xlabel; unset ylabel; unset logscale\n"
      "set lmargin at screen 0; set rmargin at screen 1\n"
      "set key at screen 0.5, {:.4f} center top Left reverse noenhanced samplen 5 spacing 1.2 "
      "vertical maxrows {}\nplot [0:1][0:1] {}\n",
      layout.legend / layout.height, layout.legend_rows, fmt::join(entries, ", \\\n  "));
}

}  // namespace

Styles::Styles(const Dataset& data) : slots_(data.variants.size()) {
  std::set<std::size_t> taken;
  std::map<std::string, std::size_t> others;
  for (std::size_t variant = 0; variant < slots_.size(); ++variant) {
    const std::string& label = data.variants[variant].label;
    slots_[variant] = std::ranges::find(kStudyVariants, label) - kStudyVariants.begin();
    if (slots_[variant] < kStudyVariants.size()) {
      taken.insert(slots_[variant]);
    } else {
      others.emplace(label, variant);
    }
  }
  const std::size_t spare = kStyles.size() - kStudyVariants.size();
  for (const auto& [label, variant] : others) {
    const std::size_t wish = hash_bytes(label).low % spare;
    // First the spare styles, then those of the study's absent variants, then new combinations.
    for (std::size_t tries = 0;; ++tries) {
      slots_[variant] =
          tries < spare ? kStudyVariants.size() + (wish + tries) % spare : tries - spare;
      if (taken.insert(slots_[variant]).second) break;
    }
  }
}

std::string Styles::of(std::uint32_t variant) const {
  const std::size_t slot = slots_[variant];
  const Style& shape = kStyles[(slot + 5 * (slot / kStyles.size())) % kStyles.size()];
  return fmt::format("linecolor rgb '{}' dashtype {} linewidth 2 pointtype {} pointsize marker",
                     kStyles[slot % kStyles.size()].colour, shape.dashes, shape.marker);
}

std::string figure_script(const std::string& stem, const Comparison& comparison,
                          const Styles& styles, const std::vector<Panel>& panels) {
  const Layout layout(comparison, panels.size());
  std::string commands, data;
  for (std::size_t column = 0; column < comparison.width(); ++column) {
    commands +=
        fmt::format("set style line {} {}\n", column + 1, styles.of(comparison.variants[column]));
  }
  commands += fmt::format(
      "set multiplot\nunset key\nset tics nomirror\nset grid linetype 1 linecolor rgb '#E4E4E4'\n"
      "set bmargin at screen {:.4f}; set tmargin at screen {:.4f}\n",
      (layout.legend + Layout::kBelow) / layout.height, 1 - Layout::kTop / layout.height);
  const double share = 1.0 / static_cast<double>(panels.size());
  for (std::size_t i = 0; i < panels.size(); ++i) {
    const double left = share * static_cast<double>(i);
    commands += fmt::format("\nset lmargin at screen {:.4f}; set rmargin at screen {:.4f}\n",
                            left + Layout::kLeft / layout.width,
                            left + share - Layout::kRight / layout.width);
    add_panel(panels[i], i, commands, data);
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
      data, 86 * layout.width, 86 * layout.height, layout.width, layout.height,
      gnuplot_string(stem + "."), commands, legend_commands(comparison, layout));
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
