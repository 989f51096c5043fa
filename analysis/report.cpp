#include "analysis/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "analysis/output/escape.hpp"
#include "analysis/output/page.hpp"
#include "analysis/plots/convergence.hpp"
#include "analysis/plots/profiles.hpp"
#include "analysis/tables/listing.hpp"
#include "analysis/tables/means.hpp"
#include "analysis/tables/quality.hpp"
#include "analysis/tables/speedup.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace dcsweep::analysis {
namespace {

namespace fs = std::filesystem;

std::optional<std::uint32_t> find_baseline(const Dataset& data, const std::string& name) {
  if (name.empty() || data.records.empty()) return std::nullopt;
  const std::vector<bool> matched = match_names("--baseline", {name}, data.variants);
  std::set<std::uint32_t> found;
  for (const Record& run : data.records) {
    if (matched[run.variant]) found.insert(run.variant);
  }
  if (found.size() == 1) return *found.begin();
  throw InputError(fmt::format("--baseline {} must be one of the chosen variants, and matches {}",
                               quote(name), found.size()));
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error) return;
  throw InputError(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
}

/// Writes one comparison's files, and its part of a page.
class SetWriter {
 public:
  SetWriter(const ReportOptions& options, const Comparison& comparison, const Styles& styles,
            Page& page, std::vector<fs::path>& scripts)
      : options_(options), set_(comparison), styles_(styles), page_(page), scripts_(scripts) {}

  /// Returns the table for the terminal.
  std::string means() {
    const Means means = compute_means(set_, options_.shift);
    const Table table = means_table(means);
    const std::string stem = "tables/" + set_.stem;
    write(stem + ".csv", to_csv(means_data(means, means.by_size)));
    write(stem + ".md", to_markdown(table));
    write(stem + ".tex", means_latex(means));
    write("overall/" + set_.stem + ".csv", to_csv(means_data(means, means.overall)));
    page_.paragraph(fmt::format(
        "Shifted geometric means ({}) over all runs, solved or not. The best is bold, among the "
        "variants that solved the most and had no run cut off by a failure or the time limit.",
        describe_shifts(means)));
    page_.table(table, stem + ".csv");
    return fmt::format(
        "{}: shifted geometric means ({}; * is the best of those that solved the most)\n{}\n",
        one_line(set_.title), describe_shifts(means), to_terminal(table));
  }

  void profiles() {
    page_.heading("Performance profiles");
    if (set_.over_sets) {
      page_.paragraph(
          "From here on the sets are taken together, each with its own family, region, start and "
          "limits. Runs that an edit replaced are left out.");
    }
    page_.paragraph(
        "The fraction of problems that a variant solved within a factor of the best variant's "
        "cost. Higher is better; the right end is the fraction solved.");
    for (const bool modified : {false, true}) {
      if (modified) page_.begin_fold("Modified profiles: every run solved at its last iteration");
      for (std::size_t metric = 0; metric < kMetrics.size(); ++metric) {
        const Profiles profiles = compute_profiles(set_, metric, modified);
        const std::string stem = fmt::format("profiles/{}-{}{}", set_.stem, kMetrics[metric].key,
                                             modified ? "-modified" : "");
        write(stem + ".csv", profiles_csv(set_, profiles));
        if (set_.size() > 0) figure(stem, {profiles_panel(profiles, metric, modified)});
      }
    }
    page_.end_fold();
  }

  void speedups(std::optional<std::uint32_t> baseline) {
    if (set_.width() < 2) return;
    page_.heading("Speed-up");
    const auto found = std::ranges::find(set_.variants, baseline.value_or(set_.variants.front()));
    if (found == set_.variants.end()) {
      page_.paragraph("The baseline was not run on this set.");
      return;
    }
    const std::size_t column = found - set_.variants.begin();
    page_.paragraph(fmt::format(
        "The cost of {} over each variant's on the same instance and seed: the geometric mean and "
        "its 95% confidence interval. First over the pairs that both solved, then over all that "
        "did "
        "not fail, where a run that hit a limit counts with its cost so far.",
        set_.label(column)));
    table("speedup/" + set_.stem, speedup_table(set_, column));
  }

  void quality() {
    page_.heading("Quality of the final points");
    page_.paragraph(
        "By how much the final objective exceeds the best of any variant, relative to "
        "|best|. Within 1e-6 it counts as best.");
    table("quality/" + set_.stem + "-objective", objective_table(set_));
    const QapGaps gaps = qap_gaps(set_);
    if (gaps.by_instance.rows.empty()) return;
    page_.paragraph("The gap to the best known QAP cost, after rounding and after polishing.");
    table("quality/" + set_.stem + "-qap-families", gaps.by_family);
    page_.begin_fold("For each instance");
    table("quality/" + set_.stem + "-qap-instances", gaps.by_instance);
    page_.end_fold();
  }

  void convergence(std::size_t row, FileStems& stems) {
    const Problem& problem = set_.problem(row);
    const Traces traces = read_traces(set_, row);
    const std::string stem =
        "convergence/" +
        stems.claim(fmt::format("{}-{}-seed{}", set_.stem, problem.instance, problem.seed));
    write(stem + ".csv", traces_csv(set_, traces));
    page_.heading(fmt::format("Convergence on {}, seed {}", problem.instance, problem.seed));
    for (std::size_t metric = 0; metric < kMetrics.size(); ++metric) {
      figure(fmt::format("{}-{}", stem, kMetrics[metric].key), convergence_panels(traces, metric));
    }
  }

 private:
  void write(const std::string& name, std::string_view text) const {
    const fs::path path = options_.folder / name;
    make_folder(path.parent_path());
    write_file(path, text);
  }

  void table(const std::string& stem, Table table) {
    write(stem + ".csv", to_csv(table));
    if (table.headings.back().title.empty()) {
      table.headings.pop_back();
      for (Row& row : table.rows) row.pop_back();
    }
    write(stem + ".md", to_markdown(table));
    write(stem + ".tex", to_latex(table));
    page_.table(std::move(table), stem + ".csv");
  }

  void figure(const std::string& stem, const std::vector<Panel>& panels) {
    write(stem + ".gp", figure_script(fs::path(stem).filename(), set_, styles_, panels));
    scripts_.push_back(options_.folder / (stem + ".gp"));
    page_.figure(options_.folder / (stem + ".svg"), stem + ".pdf");
  }

  const ReportOptions& options_;
  const Comparison& set_;
  const Styles& styles_;
  Page& page_;
  std::vector<fs::path>& scripts_;
};

/// Says which files hold which part of a comparison.
std::string parts_note(std::span<const Comparison> parts) {
  std::string note =
      "its runs differ in their conditions, so they have separate rows, and separate profiles, "
      "speed-ups and plots:";
  for (const Comparison& part : parts) {
    note += fmt::format("{} {} in the files {}", &part == parts.data() ? "" : ";",
                        one_line(part.title), part.stem);
  }
  return note;
}

void add_runs(const ReportOptions& options, const Dataset& data, Page& page,
              std::vector<std::string>& warnings) {
  Table failures = write_runs(data, options.folder / "runs.csv");
  write_file(options.folder / "failures.csv", to_csv(failures));
  page.section("Failures");
  if (failures.rows.empty()) {
    page.paragraph("No run failed.");
    return;
  }
  warnings.push_back(fmt::format("{} of {} runs failed, and count as unsolved; see failures.csv",
                                 failures.rows.size(), data.records.size()));
  page.table(std::move(failures), "failures.csv");
}

void add_sources(const ReportOptions& options, const Dataset& data, Page& page) {
  page.section("Sources");
  page.paragraph(fmt::format("Written by {}, with:", build_description()));
  page.code(options.command_line);
  for (std::size_t store = 0; store < data.stores.size(); ++store) {
    page.heading(
        fmt::format("{} ({} rows)", data.paths[store].string(), data.stores[store].size()));
    page.table(origins_table(data, store), "the store");
    for (const JobText& job : data.stores[store].jobs()) {
      page.begin_fold("Job " + job.path);
      page.code(job.text);
      page.end_fold();
    }
  }
}

std::string introduction(const ReportOptions& options, const Dataset& data) {
  const auto solved = std::ranges::count_if(data.records, &Record::solved);
  return fmt::format(
      "{} runs, {} solved. A run is solved if it converged{}.", data.records.size(), solved,
      options.solved_gap ? fmt::format(", or if its DC gap fell below {}", *options.solved_gap)
                         : "");
}

}  // namespace

ReportSummary write_report(const ReportOptions& options) {
  Dataset data = load_dataset(options.stores);
  select(data, options.filters);
  const std::optional<std::uint32_t> baseline = find_baseline(data, options.baseline);
  if (options.solved_gap) loosen(data, *options.solved_gap);
  const std::vector<Comparison> comparisons = compare(data);
  const std::size_t sets = comparisons.size() - 1;
  FileStems stems;
  for (const Comparison& comparison : comparisons) stems.claim(comparison.stem);
  // The parts of comparison i are those from first_part[i] up to first_part[i + 1].
  std::vector<Comparison> parts;
  std::vector<std::size_t> first_part{0};
  for (const Comparison& comparison : comparisons) {
    std::ranges::move(split_by_conditions(comparison, stems), std::back_inserter(parts));
    first_part.push_back(parts.size());
  }
  const auto plots = rows_to_plot(std::span(parts).first(first_part[sets]), options.plots);
  make_folder(options.folder);

  ReportSummary summary{data.records.empty() ? "There are no runs yet.\n" : "", data.warnings};
  const Styles styles(data);
  Page page, unseen;
  std::vector<fs::path> scripts;
  FileStems plot_stems;
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    const Comparison& comparison = comparisons[i];
    // The files over all sets are always there, but people need not see one set twice.
    const bool shown = i < sets || sets > 1;
    Page& place = shown ? page : unseen;
    place.section(comparison.title);
    const std::string table = SetWriter(options, comparison, styles, place, scripts).means();
    if (i < sets) summary.text += table;
    const auto own = std::span(parts).subspan(first_part[i], first_part[i + 1] - first_part[i]);
    for (const Comparison& part : own) {
      if (own.size() > 1) place.section(part.title);
      SetWriter writer(options, part, styles, place, scripts);
      writer.profiles();
      writer.speedups(baseline);
      writer.quality();
      if (i == sets) continue;
      for (const std::size_t row : plots[&part - parts.data()]) writer.convergence(row, plot_stems);
    }
    if (!shown) continue;
    std::vector<std::string> notes = caveats(comparison);
    if (own.size() > 1) notes.push_back(parts_note(own));
    for (const std::string& note : notes) {
      summary.warnings.push_back(fmt::format("{}: {}", one_line(comparison.title), note));
    }
  }
  add_runs(options, data, page, summary.warnings);
  add_sources(options, data, page);
  std::ranges::move(draw_figures(scripts), std::back_inserter(summary.warnings));
  write_file(options.folder / "index.html",
             page.html(introduction(options, data), summary.warnings));
  return summary;
}

}  // namespace dcsweep::analysis
