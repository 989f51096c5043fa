#include "analysis/report/folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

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
  written_.insert(name);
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
  // If the figure is not drawn now, an earlier report's picture would pass for it.
  for (const char* format : {".svg", ".pdf"}) {
    fs::remove(path_ / (view.stem + format));
    written_.insert(view.stem + format);
  }
  if (drawn) {
    scripts_.push_back(path_ / (view.stem + ".gp"));
  } else {
    ++undrawn_;
  }
}

/// They are not removed, since some may be the user's own, such as a restyled figure.
std::vector<std::string> ReportFolder::leftovers() const {
  std::vector<std::string> names;
  for (const std::string folder : {"tables", "overall", "against", "profiles", "data-profiles",
                                   "speedup", "quality", "convergence", "medians", "algorithms"}) {
    std::error_code absent;
    for (const fs::path& file : fs::directory_iterator(path_ / folder, absent)) {
      std::string name = folder + "/" + file.filename().string();
      if (!file.filename().string().starts_with('.') && !written_.contains(name))
        names.push_back(std::move(name));
    }
  }
  std::ranges::sort(names, std::greater());
  return names;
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
  if (const std::vector<std::string> names = leftovers(); !names.empty()) {
    warnings.push_back(fmt::format(
        "{} holds files that this report did not write and that may show earlier results, such as "
        "{} ({} in all); remove them, or report into a new folder",
        path_.string(), quote(names.front()), names.size()));
  }
  return warnings;
}

}  // namespace dcsweep::analysis
