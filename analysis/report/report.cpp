#include "analysis/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/data/caveats.hpp"
#include "analysis/data/edit_caveats.hpp"
#include "analysis/plots/plotted.hpp"
#include "analysis/report/sections.hpp"
#include "analysis/tables/listing.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace dcsweep::analysis {
namespace {

// Of a grid's points, so many have profiles and plots of their own, and so many have those drawn.
constexpr std::size_t kMostParts = 60, kMostDrawnParts = 6;

/// A comparison, and the parts of it whose runs may be pooled.
struct Chapter {
  const Comparison* whole = nullptr;
  std::span<const Comparison> parts;
  /// For each part, the rows to plot; empty over all sets.
  std::span<const std::vector<std::size_t>> plots;
};

/// Says which files hold which part of a comparison.
std::string parts_note(std::span<const Comparison> parts) {
  std::string note =
      "its runs differ in their conditions, so they have separate rows, and separate profiles, "
      "speed-ups and plots:";
  for (const Comparison& part : parts.first(std::min(parts.size(), kMostDrawnParts))) {
    note += fmt::format("{} {} in the files {}", &part == parts.data() ? "" : ";",
                        one_line(part.title), part.stem);
  }
  if (parts.size() > kMostDrawnParts)
    note += fmt::format("; and {} more", parts.size() - kMostDrawnParts);
  if (parts.size() > kMostParts) {
    note += fmt::format(", but only the first {} have such files; choose others with --where",
                        kMostParts);
  }
  return note;
}

/// Returns the table for the terminal.
std::string write_chapter(const Chapter& chapter, Output out) {
  const Comparison& whole = *chapter.whole;
  out.page.section(whole.title);
  std::string table = write_means(whole, out);
  write_against(whole, out);
  const std::size_t first_point = whole.over_sets ? 1 : 0;
  const std::size_t parts =
      std::min(chapter.parts.size(), out.repeats ? 1 : first_point + kMostParts);
  for (std::size_t i = 0; i < parts; ++i) {
    const Comparison& part = chapter.parts[i];
    out.drawn = i < first_point + kMostDrawnParts;
    if (part.title != whole.title) out.page.section(part.title);
    write_profiles(part, out);
    write_speedups(part, out);
    write_quality(part, out);
    if (!whole.over_sets) write_convergence(part, chapter.plots[i], out);
  }
  return table;
}

void add_runs(const Dataset& data, const ReportFolder& folder, Page& page,
              std::vector<std::string>& warnings) {
  if (data.paths.size() > data.stores.size())
    folder.write("unmatched.csv", to_csv(unmatched_table(data)));
  if (!data.unmatched.empty()) {
    page.section("Rows that are not matched");
    page.table(unmatched_table(data), "unmatched.csv");
  }
  Table failures = write_runs(data, folder.path() / "runs.csv");
  folder.write("failures.csv", to_csv(failures));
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
    page.table(origins_table(data, store), "");
    for (const JobText& job : data.stores[store].jobs()) {
      page.begin_fold("Job " + job.path);
      page.code(job.text);
      page.end_fold();
    }
  }
  for (const auto& path : std::span(data.paths).subspan(data.stores.size())) {
    page.heading(path.string());
    page.paragraph("Runs of other solvers, made elsewhere.");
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
  Dataset data = load_dataset(options.stores, options.last_job);
  select(data, options.filters);
  std::ranges::move(definition_caveats(data), std::back_inserter(data.warnings));
  if (std::string note = earlier_jobs_caveat(data); !note.empty())
    data.warnings.push_back(std::move(note));
  Choices choices(options, data);
  if (options.solved_gap) loosen(data, *options.solved_gap);
  std::vector<Comparison> comparisons = compare(data);
  const std::size_t sets = comparisons.size() - 1;
  choices.choose_axes(options.against, std::span(comparisons).first(sets));
  // The parts of comparison i are those from first_part[i] up to first_part[i + 1].
  std::vector<Comparison> parts;
  std::vector<std::size_t> first_part{0};
  for (std::vector<Comparison>& own : split_all(comparisons)) {
    std::ranges::move(own, std::back_inserter(parts));
    first_part.push_back(parts.size());
  }
  const auto plots = rows_to_plot(std::span(parts).first(first_part[sets]), options.plots);
  ReportFolder folder(options.folder);

  ReportSummary summary{data.records.empty() ? "There are no runs yet.\n" : "", data.warnings};
  Page page, unseen;
  FileStems figure_stems;
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    const Comparison& comparison = comparisons[i];
    const auto own = std::span(parts).subspan(first_part[i], first_part[i + 1] - first_part[i]);
    // The files over all sets are always there, but people need not see one set twice. Only there
    // are the points of its grid taken together.
    const bool repeats = i == sets && sets < 2;
    const std::string table = write_chapter(
        {&comparison, own, std::span(plots).subspan(first_part[i])},
        {choices, folder, repeats && own.size() < 2 ? unseen : page, figure_stems, repeats});
    if (i < sets) summary.text += table;
    if (repeats) continue;
    std::vector<std::string> notes = caveats(comparison);
    if (own.size() > 1) notes.push_back(parts_note(comparison.over_sets ? own.subspan(1) : own));
    for (const std::string& note : notes) {
      summary.warnings.push_back(fmt::format("{}: {}", one_line(comparison.title), note));
    }
  }
  add_runs(data, folder, page, summary.warnings);
  add_sources(options, data, page);
  std::ranges::move(folder.draw(), std::back_inserter(summary.warnings));
  folder.write("index.html",
               page.html(folder.path(), introduction(options, data), summary.warnings));
  return summary;
}

}  // namespace dcsweep::analysis
