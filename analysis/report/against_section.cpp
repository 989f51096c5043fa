// Which plots against parameters a comparison gets, and their files.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/plots/against.hpp"
#include "analysis/report/sections.hpp"

namespace dcsweep::analysis {
namespace {

// Of the facets, so many get figures, and so many of the figures are drawn. The data has them all.
constexpr std::size_t kMostFacets = 24, kMostDrawnFigures = 6;

/// Each parameter alone, and then pairs. Unasked, `n` pairs with none, and only the first three do.
std::vector<std::vector<Sweep>> axes_to_plot(const Comparison& set,
                                             const std::vector<std::string>& asked) {
  std::vector<Sweep> sweeps = sweeps_in(set), chosen;
  if (std::ranges::count(sweeps, "n", &Sweep::key) == 0) {
    sweeps.push_back({Sweep::Kind::size, "n", {std::to_string(set.problem(0).n)}});
  }
  for (const std::string& key : asked) {
    const auto found = std::ranges::find(sweeps, key, &Sweep::key);
    if (found != sweeps.end()) chosen.push_back(*found);
  }
  if (asked.empty()) chosen = sweeps;
  std::vector<std::vector<Sweep>> plots;
  plots.reserve(chosen.size());
  for (const Sweep& sweep : chosen) plots.push_back({sweep});
  const std::size_t paired =
      asked.empty() ? std::min<std::size_t>(chosen.size() - 1, 3) : chosen.size();
  for (std::size_t i = 0; i < paired; ++i) {
    for (std::size_t j = i + 1; j < paired; ++j) plots.push_back({chosen[i], chosen[j]});
  }
  return plots;
}

void write_plot(const Comparison& set, const std::vector<Sweep>& axes, const Output& out) {
  const Choices& choices = out.choices;
  const std::vector<std::size_t> measures = choices.plotted_measures(set);
  const Against against(set, axes, choices.styles, choices.labels);
  if (measures.empty() || (choices.against.empty() && !against.shows_change())) return;
  const bool heat = axes.size() == 2;
  const std::string name =
      fmt::format("{}-{}{}", set.stem, axes[0].key, heat ? "-" + axes[1].key : "");
  const std::string stem = "against/" + out.stems.claim(name);
  out.folder.write(stem + ".csv", to_csv(against.table(measures, choices.band)));
  out.page.heading("Against " + axes[0].key + (heat ? " and " + axes[1].key : ""));
  out.page.paragraph(fmt::format(
      "Medians over the seeds, solved or not{}.{}",
      heat ? "" : fmt::format("; a band holds the middle {:g}% of the runs", 100 * choices.band),
      against.facets().size() > kMostFacets ? " Further conditions are only in the data." : ""));

  Gallery gallery{heat ? "variant" : "measure"};
  const auto add = [&](View view, const std::string& suffix) {
    if (view.figure.panels.empty()) return;
    view.stem = gallery.views.empty() ? stem : "against/" + out.stems.claim(name + suffix);
    view.csv = stem + ".csv";
    out.folder.write_figure(
        view, gallery.views.size() < std::max(kMostDrawnFigures, heat ? measures.size() : 0));
    gallery.views.push_back(std::move(view));
  };
  for (std::size_t facet = 0; facet < std::min(against.facets().size(), kMostFacets); ++facet) {
    const std::string& text = against.facets()[facet];
    const std::string suffix = facet == 0 ? "" : "-" + text;
    if (!heat) {
      Figure figure = against.curves(facet, measures, choices.band);
      choices.rescale(figure.panels);
      add({{{"conditions", text}}, std::move(figure), "", ""}, suffix);
      continue;
    }
    for (const std::size_t index : measures) {
      const Measure& measure = set.data->measures[index];
      add({{{"conditions", text}, {"measure", measure.title}},
           against.heat_maps(facet, index),
           "",
           ""},
          suffix + "-" + measure.key);
    }
  }
  out.page.gallery(gallery);
}

}  // namespace

void write_against(const Comparison& set, const Output& out) {
  if (set.size() == 0 || (set.over_sets && out.choices.against.empty())) return;
  for (const std::vector<Sweep>& axes : axes_to_plot(set, out.choices.against))
    write_plot(set, axes, out);
}

}  // namespace dcsweep::analysis
