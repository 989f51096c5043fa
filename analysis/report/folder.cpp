#include "analysis/report/folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/output/gnuplot.hpp"
#include "analysis/output/latex_table.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep::analysis {
namespace {

namespace fs = std::filesystem;

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error) return;
  throw InputError(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
}

Figure without_empty_series(Figure figure) {
  for (auto i = std::ssize(figure.legend); i-- > 0;) {
    const auto shows = [i](const Panel& panel) {
      return !panel.series[i].line.empty() || panel.series[i].box;
    };
    if (std::ranges::any_of(figure.panels, shows)) continue;
    figure.legend.erase(figure.legend.begin() + i);
    for (Panel& panel : figure.panels) panel.series.erase(panel.series.begin() + i);
  }
  return figure;
}

}  // namespace

ReportFolder::ReportFolder(fs::path path) : path_(std::move(path)) { make_folder(path_); }

void ReportFolder::write(const std::string& name, std::string_view text) const {
  make_folder((path_ / name).parent_path());
  write_file(path_ / name, text);
}

Table ReportFolder::write_table(const std::string& stem, const Table& table) const {
  write(stem + ".csv", to_csv(table));
  Table seen = for_people(table);
  write(stem + ".md", to_markdown(seen));
  write(stem + ".tex", to_latex(seen));
  return seen;
}

void ReportFolder::write_figure(const View& view, bool drawn) {
  write(view.stem + ".gp",
        gnuplot_script(fs::path(view.stem).filename(), without_empty_series(view.figure)));
  if (drawn) {
    scripts_.push_back(path_ / (view.stem + ".gp"));
    return;
  }
  ++undrawn_;
  // An earlier report's picture would pass for this one.
  for (const char* format : {".svg", ".pdf"}) fs::remove(path_ / (view.stem + format));
}

std::vector<std::string> ReportFolder::draw() const {
  std::vector<std::string> warnings = draw_figures(scripts_);
  if (undrawn_ > 0) {
    warnings.push_back(
        fmt::format("the grid is large, so {} of its figures have a .gp script but no .svg or "
                    ".pdf; run gnuplot "
                    "on one, or choose points with --where",
                    undrawn_));
  }
  return warnings;
}

}  // namespace dcsweep::analysis
