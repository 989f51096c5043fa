#include "analysis/tables/means.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/data/sweeps.hpp"
#include "analysis/output/latex_table.hpp"
#include "analysis/statistics.hpp"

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
                       std::size_t column, const Shifts& shifts,
                       const std::vector<std::size_t>& extras) {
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
    // Another solver's file may lack the cost of just its longest runs.
    result.cut_off |= !values[m].empty() && values[m].size() < rows.size();
  }
  result.solved.value = solved;
  for (const std::size_t extra : extras) {
    std::vector<double> found;
    found.reserve(rows.size());
    for (const std::size_t row : rows) found.push_back(comparison.measure(extra, row, column));
    std::erase_if(found, [](double value) { return std::isnan(value); });
    result.extras.push_back(mean(found));
  }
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
      v.costs[m].best =
          competes(v) && !std::isnan(mean(v)) && format_number(mean(v)) == format_number(least);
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

}  // namespace

Means compute_means(const Comparison& comparison, std::optional<double> shift,
                    const std::vector<std::size_t>& extras) {
  Means means;
  for (const std::size_t extra : extras) {
    const Measure& measure = comparison.data->measures[extra];
    const bool exact = extra == kValue || extra == kRoundedValue || extra == kObjective;
    means.extras.push_back({measure.key, measure.title, exact ? 5 : 3});
  }
  std::vector<Sweep> sweeps = sweeps_in(comparison);
  std::erase_if(sweeps, [](const Sweep& sweep) { return sweep.kind == Sweep::Kind::size; });
  for (const Sweep& sweep : sweeps) means.swept_keys.push_back(sweep.key);
  const auto values_at = [&](const Record& run, Sweep::Kind kind) {
    std::vector<std::string> values(sweeps.size());
    for (std::size_t i = 0; i < sweeps.size(); ++i) {
      if (sweeps[i].kind == kind) values[i] = sweeps[i].value_of(*comparison.data, run);
    }
    return values;
  };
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
      block.variants.push_back(summarise(comparison, rows, column, means.shifts, extras));
    }
    mark_best(block.variants);
    block.swept = values_at(*comparison.runs(rows[0])[0], Sweep::Kind::condition);
    return block;
  };
  for (std::size_t i = 0; i < comparison.width(); ++i) {
    means.names.push_back(comparison.name_cell(i));
    means.variant_values.push_back(
        values_at({.variant = comparison.variants[i]}, Sweep::Kind::variant));
  }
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
  for (const Heading& extra : means.extras) {
    table.add_heading(extra.key, extra.title);
    table.headings.back().digits = extra.digits;
  }
  for (const std::string& key : means.swept_keys) table.add_heading(key, "");
  for (const MeansBlock& block : blocks) {
    for (std::size_t column = 0; column < means.names.size(); ++column) {
      const VariantMeans& v = block.variants[column];
      table.rows.push_back({size_of(block),
                            {block.runs},
                            means.names[column],
                            v.costs[0],
                            v.costs[1],
                            v.costs[2],
                            v.solved,
                            {v.failed},
                            {block.limits},
                            {means.shifts[kSeconds]},
                            {block.conditions}});
      for (const double extra : v.extras) table.rows.back().emplace_back().value = extra;
      for (std::size_t i = 0; i < block.swept.size(); ++i) {
        table.rows.back().push_back(setting_cell(block.swept[i] + means.variant_values[column][i]));
      }
    }
  }
  return table;
}

Table means_table(const Means& means) {
  Table table = means_data(means, shown_blocks(means));
  const auto column = [&](std::string_view key) {
    return std::ranges::find(table.headings, key, &Heading::key);
  };
  column("limits")->title = column("time_shift")->title = "";
  if (!has_failures(means)) column("failed")->title = "";
  if (means.overall.size() < 2) column("conditions")->title = "";
  // The conditions belong with the size.
  const auto place = column("conditions") - table.headings.begin();
  const auto move_up = [&](auto& row) {
    std::rotate(row.begin() + 1, row.begin() + place, row.begin() + place + 1);
  };
  move_up(table.headings);
  std::ranges::for_each(table.rows, move_up);
  ++table.group_columns;
  return for_people(std::move(table));
}

std::string means_latex(const Means& means) {
  const Text size = text_with_formulas("$n$");
  Table table{{{"n", "n", 3, &size},
               {"conditions", means.overall.size() > 1 ? "conditions" : ""},
               {"runs", "runs"}},
              {}};
  LatexLayout layout{means.overall.size() > 1 ? 3U : 2U};
  for (const Cell& name : means.names)
    table.headings.push_back({"", shown(name, 0), 3, name.display});
  const std::vector<MeansBlock> blocks = shown_blocks(means);
  const auto panel = [&](const std::string& title, int digits, auto cell_of) {
    layout.sections[table.rows.size()] = {title, digits};
    for (const MeansBlock& block : blocks) {
      Row& row = table.rows.emplace_back(Row{size_of(block), {block.conditions}, {block.runs}});
      for (const VariantMeans& variant : block.variants) row.push_back(cell_of(variant));
    }
  };
  for (std::size_t m = 0; m < kMetrics.size(); ++m) {
    std::string title(kMetrics[m].title);
    if (m == kSeconds) title += fmt::format(" (shift {})", means.shifts[m]);
    panel(title, 3, [m](const VariantMeans& v) { return v.costs[m]; });
  }
  panel("solved", 3, [](const VariantMeans& v) { return v.solved; });
  if (has_failures(means)) panel("failed", 3, [](const VariantMeans& v) { return Cell{v.failed}; });
  for (std::size_t i = 0; i < means.extras.size(); ++i) {
    panel(means.extras[i].title + " (mean)", means.extras[i].digits,
          [i](const VariantMeans& v) { return Cell{v.extras[i]}; });
  }
  return to_latex(for_people(std::move(table)), layout);
}

}  // namespace dcsweep::analysis
