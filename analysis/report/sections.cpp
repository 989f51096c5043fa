#include "analysis/report/sections.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/plots/convergence.hpp"
#include "analysis/plots/finals.hpp"
#include "analysis/plots/profiles.hpp"
#include "analysis/tables/gaps.hpp"
#include "analysis/tables/listing.hpp"
#include "analysis/tables/means.hpp"
#include "analysis/tables/quality.hpp"
#include "analysis/tables/speedup.hpp"

namespace dcsweep::analysis {
namespace {

void add_table(const std::string& stem, const Table& table, const Output& out) {
  out.page.table(out.folder.write_table(stem, table), stem + ".csv");
}

void add_view(Gallery& gallery, View view, const Output& out) {
  out.folder.write_figure(view, out.drawn);
  gallery.views.push_back(std::move(view));
}

void add_figure(const Comparison& set, const std::string& stem, const PanelsWithData& content,
                const Output& out) {
  Gallery gallery{"measure"};
  out.folder.write(stem + ".csv", to_csv(content.table));
  add_view(gallery,
           {{},
            {out.choices.styles.legend(set), content.panels, set.figure_title(content.problems)},
            stem,
            stem + ".csv"},
           out);
  out.page.gallery(gallery);
}

void add_gaps(const Comparison& set, const Output& out) {
  const std::string stem = "quality/" + set.stem;
  if (const GapTables qap = gap_tables(set, GapColumns::for_qap_files());
      !qap.by_instance.rows.empty()) {
    out.folder.write_table(stem + "-qap-families", qap.by_family);
    out.folder.write_table(stem + "-qap-instances", qap.by_instance);
  }
  const GapTables gaps = gap_tables(set);
  if (gaps.by_instance.rows.empty()) return;
  out.page.paragraph("The gap to the best known value, after rounding and at the end.");
  add_table(stem + "-gap-families", gaps.by_family, out);
  out.page.begin_fold("For each instance");
  add_table(stem + "-gap-instances", gaps.by_instance, out);
  out.page.end_fold();
}

/// A figure for each of the chosen axes.
void add_courses(Gallery& gallery, const Comparison& set, const std::string& stem,
                 const std::string& runs, const std::string& title,
                 std::vector<std::vector<Panel>> panels, const Output& out) {
  for (std::size_t i = 0; i < panels.size(); ++i) {
    const Metric& metric = kMetrics[out.choices.axes[i]];
    out.choices.rescale(panels[i]);
    add_view(gallery,
             {{{"runs", runs}, {"against", std::string(metric.title)}},
              {out.choices.styles.legend(set), std::move(panels[i]), title},
              fmt::format("{}-{}", stem, metric.key),
              stem + ".csv"},
             out);
  }
}

}  // namespace

std::string write_means(const Comparison& set, const Output& out) {
  const Means means = compute_means(set, out.choices.shift, out.choices.extra_measures(set));
  const Table table = means_table(means);
  const std::string stem = "tables/" + set.stem;
  out.folder.write(stem + ".csv", to_csv(means_data(means, means.by_size)));
  out.folder.write(stem + ".md", to_markdown(table));
  out.folder.write(stem + ".tex", means_latex(means));
  out.folder.write("overall/" + set.stem + ".csv", to_csv(means_data(means, means.overall)));
  out.page.paragraph(fmt::format(
      "Shifted geometric means ({}) over all runs, solved or not. The best is bold, among the "
      "variants that solved the most and had no run cut off by a failure or the time limit.{}",
      describe_shifts(means),
      means.extras.empty() ? "" : " After the counts come arithmetic means."));
  out.page.table(table, stem + ".csv");
  if (const Table algorithms = algorithms_table(set); !algorithms.rows.empty()) {
    out.page.paragraph("What ran under each name:");
    add_table("algorithms/" + set.stem, algorithms, out);
  }
  return fmt::format(
      "{}: shifted geometric means ({}; * is the best of those that solved the most)\n{}\n",
      one_line(set.title), describe_shifts(means), to_terminal(table));
}

void write_profiles(const Comparison& set, const Output& out) {
  out.page.heading("Profiles");
  if (set.over_sets) {
    out.page.paragraph(
        "From here on the sets are taken together, each with its own family, region, start and "
        "limits. Runs that an edit replaced are left out.");
  }
  out.page.paragraph(
      "The fraction of problems that a variant solved within a factor of the best variant's cost "
      "(performance), or within a budget (data). Higher is better; the right end is the fraction "
      "solved. The modified profile counts every run as solved at its last iteration.");
  Gallery gallery{"measure"};
  const auto add = [&](const char* kind, const std::string& stem, const std::string& csv,
                       const Panel& panel) {
    out.folder.write(stem + ".csv", csv);
    if (set.size() == 0) return;
    add_view(gallery,
             {{{"profile", kind}},
              {out.choices.styles.legend(set), {panel}, set.figure_title(set.size())},
              stem,
              stem + ".csv"},
             out);
  };
  for (std::size_t metric = 0; metric < kMetrics.size(); ++metric) {
    const std::string stem = fmt::format("profiles/{}-{}", set.stem, kMetrics[metric].key);
    for (const bool modified : {false, true}) {
      const Profiles profiles = compute_profiles(set, metric, modified);
      add(modified ? "modified" : "performance", modified ? stem + "-modified" : stem,
          profiles_csv(set, profiles), profiles_panel(profiles, metric, modified));
    }
    if (out.repeats) continue;
    const Profiles profiles = compute_data_profiles(set, metric);
    add("data", "data-" + stem, profiles_csv(set, profiles, "budget"),
        data_profiles_panel(profiles, metric));
  }
  out.page.gallery(gallery);
}

void write_speedups(const Comparison& set, const Output& out) {
  if (set.width() < 2) return;
  out.page.heading("Speed-up");
  const auto found =
      std::ranges::find(set.variants, out.choices.baseline.value_or(set.variants.front()));
  if (found == set.variants.end()) {
    out.page.paragraph("The baseline was not run on this set.");
    return;
  }
  const Text& baseline = set.data->variants[*found].display;
  out.page.paragraph(fmt::format(
      "The cost of {} over each variant's on the same instance, seed and start: the geometric mean "
      "and its 95% confidence interval. First over the pairs that both solved, then over all that "
      "did not fail, where a run that hit a limit counts with its cost so far.",
      baseline.plain));
  Table table = speedup_table(set, found - set.variants.begin());
  const Text title = literal_text("against ") += baseline;
  table.headings.front().display = &title;
  add_table("speedup/" + set.stem, table, out);
}

void write_quality(const Comparison& set, const Output& out) {
  const std::string stem = "quality/" + set.stem;
  out.page.heading("Quality of the final points");
  out.page.paragraph(
      "By how much the final objective exceeds the best of any variant, relative to |best|. Within "
      "1e-6 it counts as best.");
  add_table(stem + "-objective", excess_table(set), out);
  if (set.has_own_values()) {
    out.page.paragraph("The same for the value: the final answer in the problem's own terms.");
    add_table(stem + "-value", excess_table(set, kValue), out);
  }
  add_gaps(set, out);
  if (out.repeats) return;
  if (const PanelsWithData boxes = box_plots(set, out.choices.extra_measures(set));
      !boxes.panels.empty()) {
    out.page.paragraph(
        "A box holds the middle half of the runs; its whiskers reach up to 1.5 boxes further.");
    add_figure(set, stem + "-boxes", boxes, out);
  }
  if (const PanelsWithData time = quality_against_time(set, out.choices.band);
      !time.panels.empty()) {
    out.page.paragraph(
        fmt::format("The best answer so far of the runs with several starts. A band holds the "
                    "middle {:g}% of the runs.",
                    100 * out.choices.band));
    add_figure(set, stem + "-time", time, out);
  }
}

void write_convergence(const Comparison& set, const std::vector<std::size_t>& rows,
                       const Output& out) {
  const Choices& choices = out.choices;
  for (std::size_t i = 0; i < rows.size();) {
    const std::string& instance = set.problem(rows[i]).instance;
    const auto [first, last] = set.seeds_around(rows[i]);
    Gallery gallery{"measure"};
    out.page.heading("Convergence on " + instance);
    if (last - first > 1) {
      MedianCourses medians =
          median_courses(set, first, choices.panels, choices.axes, choices.band);
      const std::string stem =
          "medians/" + out.stems.claim(fmt::format("{}-{}", set.stem, instance));
      out.folder.write(stem + ".csv", to_csv(medians.table));
      out.page.paragraph(fmt::format(
          "A band holds the middle {:g}% of the runs. One that has ended keeps its last value.",
          100 * choices.band));
      add_courses(gallery, set, stem, fmt::format("median of {}", medians.problems),
                  set.figure_title(medians.problems, "median on " + instance),
                  std::move(medians.panels), out);
    }
    for (; i < rows.size() && rows[i] < last; ++i) {
      const std::uint64_t seed = set.problem(rows[i]).seed;
      const Traces traces = read_traces(set, rows[i]);
      const std::string stem =
          "convergence/" + out.stems.claim(fmt::format("{}-{}-seed{}", set.stem, instance, seed));
      out.folder.write(stem + ".csv", traces_csv(set, traces));
      std::vector<std::vector<Panel>> panels;
      panels.reserve(choices.axes.size());
      for (const std::size_t metric : choices.axes)
        panels.push_back(convergence_panels(traces, choices.panels, metric));
      add_courses(gallery, set, stem, fmt::format("seed {}", seed),
                  set.figure_title(1, fmt::format("{}, seed {}", instance, seed)),
                  std::move(panels), out);
    }
    out.page.gallery(gallery);
  }
}

}  // namespace dcsweep::analysis
