#include "analysis/tables/means.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/output/escape.hpp"
#include "analysis/statistics.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

/// A shift above the values makes their mean arithmetic. This is the largest power of ten, up to a
/// second, that is at most a tenth of every time.
double time_shift(const Comparison& comparison) {
  double least = 10;
  for (const Record* run : comparison.cells) {
    const double seconds = run->costs[kSeconds];
    if (run->status != Status::failed && seconds > 0) least = std::min(least, seconds);
  }
  return 1 / std::pow(10.0, 1 - std::floor(std::log10(least)));
}

VariantMeans summarise(const Comparison& comparison, const std::vector<std::size_t>& rows,
                       std::size_t column, const Shifts& shifts) {
  VariantMeans result;
  std::int64_t solved = 0;
  std::array<std::vector<double>, kMetrics.size()> values;
  for (const std::size_t row : rows) {
    const Record& run = *comparison.runs(row)[column];
    solved += run.solved ? 1 : 0;
    result.failed += run.status == Status::failed ? 1 : 0;
    result.cut_off |=
        run.status == Status::failed || (run.status == Status::time_limit && !run.solved);
    for (std::size_t m = 0; m < kMetrics.size(); ++m) {
      if (std::isfinite(run.costs[m])) values[m].push_back(run.costs[m]);
    }
  }
  for (std::size_t m = 0; m < kMetrics.size(); ++m) {
    result.costs[m].value = shifted_geometric_mean(values[m], shifts[m]);
  }
  result.solved.value = solved;
  return result;
}

/// Values that print alike tie. Giving up is cheap, so a variant that was cut off, or that solved
/// fewer than another, is never best.
void mark_best(std::vector<VariantMeans>& variants) {
  if (variants.size() < 2) return;
  const auto solved = [](const VariantMeans& v) { return std::get<std::int64_t>(v.solved.value); };
  const std::int64_t most = solved(std::ranges::max(variants, {}, solved));
  const auto competes = [&](const VariantMeans& v) { return !v.cut_off && solved(v) == most; };
  for (std::size_t m = 0; m < kMetrics.size(); ++m) {
    const auto mean = [m](const VariantMeans& v) { return std::get<double>(v.costs[m].value); };
    double least = INFINITY;
    for (const VariantMeans& v : variants) {
      if (competes(v)) least = std::fmin(least, mean(v));
    }
    for (VariantMeans& v : variants) {
      v.costs[m].best = competes(v) && format_number(mean(v)) == format_number(least);
    }
  }
}

/// One size needs no second block over all sizes.
std::vector<MeansBlock> shown_blocks(const Means& means) {
  std::vector<MeansBlock> blocks = means.by_size;
  if (means.overall.size() < blocks.size()) {
    blocks.insert(blocks.end(), means.overall.begin(), means.overall.end());
  }
  return blocks;
}

Cell size_of(const MeansBlock& block) { return block.n ? Cell{*block.n} : Cell{"all"}; }

bool has_failures(const Means& means) {
  return std::ranges::any_of(means.overall, [](const MeansBlock& block) {
    return std::ranges::any_of(block.variants, &VariantMeans::failed);
  });
}

/// A name in lines short enough for a column of numbers, broken between its parts.
std::vector<std::string> stack_name(std::string_view label) {
  const std::string name = replace_all(label, "(", " (");
  constexpr std::size_t kWidth = 6;
  std::vector<std::string> lines(1);
  for (std::size_t first = 0, last = 0; first < name.size(); first = last) {
    last = std::min(name.find_first_of("- ,=", first), name.size() - 1) + 1;
    if (!lines.back().empty() && lines.back().size() + last - first > kWidth) lines.emplace_back();
    lines.back() += name.substr(first, last - first);
  }
  return lines;
}

/// One tabular after another for the variants in [first, last), each at most a page long.
std::string latex_panels(const Means& means, std::size_t first, std::size_t last) {
  constexpr std::size_t kPageLines = 48;
  const std::vector<MeansBlock> blocks = shown_blocks(means);
  const bool apart = means.overall.size() > 1;
  std::string head =
      fmt::format("\\begin{{tabular}}{{r{}r{}}}\n\\toprule\n$n$ & {}runs", apart ? "l" : "",
                  std::string(last - first, 'r'), apart ? "conditions & " : "");
  for (std::size_t column = first; column < last; ++column) {
    std::vector<std::string> lines = stack_name(means.labels[column]);
    for (std::string& line : lines) line = escape_latex(trim(line));
    head += fmt::format(" & \\shortstack[r]{{{}}}", fmt::join(lines, "\\\\"));
  }
  head += " \\\\\n";
  const std::string foot = "\\bottomrule\n\\end{tabular}";

  std::string text = head;
  std::size_t lines = 0;
  const auto panel = [&](std::string_view title, auto cell_of) {
    for (std::size_t i = 0; i < blocks.size(); ++i, ++lines) {
      const bool full = lines > 0 && lines + (i == 0 ? blocks.size() + 1 : 1) > kPageLines;
      if (full) {
        text += fmt::format("{}\\par\\bigskip\\noindent\n{}", foot, head);
        lines = 0;
      }
      if (full || i == 0) {
        text += fmt::format("\\midrule\n\\multicolumn{{{}}}{{l}}{{\\emph{{{}}}}} \\\\\n",
                            last - first + (apart ? 3 : 2), title);
        ++lines;
      }
      text += to_latex(size_of(blocks[i]));
      if (apart) text += " & " + escape_latex(blocks[i].conditions);
      text += fmt::format(" & {}", blocks[i].runs);
      for (std::size_t column = first; column < last; ++column) {
        text += " & " + to_latex(cell_of(blocks[i].variants[column]));
      }
      text += " \\\\\n";
    }
  };
  for (std::size_t m = 0; m < kMetrics.size(); ++m) {
    std::string title(kMetrics[m].title);
    if (m == kSeconds) title += fmt::format(" (shift {})", means.shifts[m]);
    panel(title, [m](const VariantMeans& v) { return v.costs[m]; });
  }
  panel("solved", [](const VariantMeans& v) { return v.solved; });
  if (has_failures(means)) panel("failed", [](const VariantMeans& v) { return Cell{v.failed}; });
  return text + foot;
}

}  // namespace

Means compute_means(const Comparison& comparison, std::optional<double> shift) {
  Means means;
  means.shifts.fill(shift.value_or(1));
  if (!shift) means.shifts[kSeconds] = time_shift(comparison);

  const auto conditions = differences(comparison), limits = limit_differences(comparison);
  std::vector<std::vector<std::size_t>> by_size, overall;
  std::map<std::pair<std::int64_t, std::string_view>, std::size_t> size_place;
  std::map<std::string_view, std::size_t> overall_place;
  const auto add = [](auto& blocks, auto& places, const auto& key, std::size_t row) {
    const auto [place, added] = places.try_emplace(key, blocks.size());
    if (added) blocks.emplace_back();
    blocks[place->second].push_back(row);
  };
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const std::string_view text = conditions.at(comparison.conditions(row));
    add(by_size, size_place, std::pair(comparison.problem(row).n, text), row);
    add(overall, overall_place, text, row);
  }

  const auto block_of = [&](const std::vector<std::size_t>& rows, std::optional<std::int64_t> n) {
    const std::uint32_t index = comparison.conditions(rows[0]);
    MeansBlock block{n, conditions.at(index), limits.at(index), std::ssize(rows), {}};
    for (std::size_t column = 0; column < comparison.width(); ++column) {
      block.variants.push_back(summarise(comparison, rows, column, means.shifts));
    }
    mark_best(block.variants);
    return block;
  };
  for (std::size_t i = 0; i < comparison.width(); ++i) means.labels.push_back(comparison.label(i));
  for (const auto& rows : by_size) {
    means.by_size.push_back(block_of(rows, comparison.problem(rows[0]).n));
  }
  for (const auto& rows : overall) means.overall.push_back(block_of(rows, std::nullopt));
  return means;
}

std::string describe_shifts(const Means& means) {
  const double counts = means.shifts.front(), times = means.shifts[kSeconds];
  if (counts == times) return fmt::format("shift {}", counts);
  return fmt::format("shift {} for counts and {} s for times", counts, times);
}

Table means_data(const Means& means, const std::vector<MeansBlock>& blocks) {
  Table table{{{"n", "n"}, {"runs", "runs"}, {"variant", "variant"}}, {}, 2};
  for (const Metric& m : kMetrics)
    table.headings.push_back({std::string(m.key), std::string(m.title)});
  for (const char* key : {"solved", "failed", "limits", "time_shift", "conditions"}) {
    table.headings.push_back({key, key});
  }
  for (const MeansBlock& block : blocks) {
    for (std::size_t column = 0; column < means.labels.size(); ++column) {
      const VariantMeans& v = block.variants[column];
      table.rows.push_back({size_of(block),
                            {block.runs},
                            {means.labels[column]},
                            v.costs[0],
                            v.costs[1],
                            v.costs[2],
                            v.solved,
                            {v.failed},
                            {block.limits},
                            {means.shifts[kSeconds]},
                            {block.conditions}});
    }
  }
  return table;
}

Table means_table(const Means& means) {
  Table table = means_data(means, shown_blocks(means));
  const bool apart = means.overall.size() > 1;
  const bool failures = has_failures(means);
  const auto trim_columns = [&](auto& row) {
    auto last = row.back();
    row.resize(row.size() - (failures ? 3 : 4));
    if (apart) row.insert(row.begin() + 1, std::move(last));
  };
  trim_columns(table.headings);
  std::ranges::for_each(table.rows, trim_columns);
  table.group_columns += apart ? 1 : 0;
  return table;
}

std::string means_latex(const Means& means) {
  // Six columns of numbers fill the text width of the article class.
  constexpr std::size_t kMostVariants = 6;
  const std::size_t count = means.labels.size();
  const std::size_t parts = std::max<std::size_t>(1, (count + kMostVariants - 1) / kMostVariants);
  std::vector<std::string> tabulars;
  tabulars.reserve(parts);
  for (std::size_t part = 0; part < parts; ++part) {
    tabulars.push_back(latex_panels(means, count * part / parts, count * (part + 1) / parts));
  }
  return fmt::format(
      "% Needs \\usepackage{{booktabs}}.\n"
      "{{\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\\noindent\n{}}}\n",
      fmt::join(tabulars, "\\par\\bigskip\\noindent\n"));
}

}  // namespace dcsweep::analysis
