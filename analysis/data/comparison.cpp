#include "analysis/data/comparison.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <set>
#include <tuple>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

/// The place of each of `count` indices when they are sorted by `less`.
template <class Less>
std::vector<std::uint32_t> ranks(std::size_t count, Less less) {
  std::vector<std::uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, less);
  std::vector<std::uint32_t> rank(count);
  for (std::size_t place = 0; place < count; ++place) rank[order[place]] = place;
  return rank;
}

/// The place of each signature: first as the jobs list them for `set`, then as for any set.
std::map<std::string_view, std::size_t> job_places(const Dataset& data, const std::string& set) {
  std::map<std::string_view, std::size_t> places;
  for (const bool any_set : {false, true}) {
    for (const JobText* job : data.jobs | std::views::join) {
      for (const ListedSet& table : job->sets) {
        if (!any_set && to_lower(table.set) != to_lower(set)) continue;
        for (const std::string_view variant : split(table.variants, '\n')) {
          if (!variant.empty()) places.try_emplace(variant, places.size());
        }
      }
    }
  }
  return places;
}

/// An order that depends on the jobs and runs alone and not on when they finished, so that sums
/// come out the same for every sweep of one job.
class Order {
 public:
  explicit Order(const Dataset& data) : data_(data) {
    variants_ = ranks(data.variants.size(), [&](std::size_t a, std::size_t b) {
      const std::string &x = data.variants[a].label, &y = data.variants[b].label;
      const auto *i = std::ranges::find(kStudyVariants, x),
                 *j = std::ranges::find(kStudyVariants, y);
      return i != j ? i < j : natural_less(x, y);
    });
    problems_ = ranks(data.problems.size(), [&](std::size_t a, std::size_t b) {
      const Problem &x = data.problems[a], &y = data.problems[b];
      if (x.instance != y.instance) return natural_less(x.instance, y.instance);
      return std::tie(x.content, x.seed, x.start, x.start_seed) <
             std::tie(y.content, y.seed, y.start, y.start_seed);
    });
    std::set<std::uint32_t> all;
    for (std::size_t i = 0; i < data.conditions.size(); ++i) all.insert(i);
    const auto texts = tell_apart(data.conditions, all);
    conditions_ = ranks(all.size(), [&](std::size_t a, std::size_t b) {
      return natural_less(texts.at(a), texts.at(b));
    });
  }

  /// Variants that no job lists come last: the study's, the others by name, and other solvers.
  void sort_variants(std::vector<std::uint32_t>& variants, const std::string& set) const {
    const auto places = job_places(data_, set);
    std::ranges::sort(variants, {}, [&](std::uint32_t variant) {
      const auto found = places.find(data_.variants[variant].signature);
      const bool outside = data_.variants[variant].signature.empty();
      return std::tuple(found == places.end() ? places.size() : found->second, outside,
                        variants_[variant]);
    });
  }

  [[nodiscard]] auto of_run(const Record* run) const {
    return std::tuple(data_.problems[run->problem].n, conditions_[run->conditions],
                      problems_[run->problem], variants_[run->variant],
                      run->status == Status::failed, run->seed, run);
  }

 private:
  const Dataset& data_;
  std::vector<std::uint32_t> variants_, problems_, conditions_;
};

/// `runs` are in Order.
Comparison make_grid(const Dataset& data, const Order& order, std::vector<const Record*> runs,
                     const std::string& set = "") {
  const auto problem = [](const Record* run) { return std::pair(run->problem, run->conditions); };
  // Two sets from different stores can hold the same task, and seeds can give copies of a run.
  const auto repeats = std::ranges::unique(
      runs, {}, [&](const Record* run) { return std::pair(problem(run), run->variant); });
  runs.erase(repeats.begin(), repeats.end());

  Comparison grid;
  grid.data = &data;
  std::set<std::uint32_t> variants;
  for (const Record* run : runs) variants.insert(run->variant);
  grid.variants.assign(variants.begin(), variants.end());
  order.sort_variants(grid.variants, set);
  std::vector<std::size_t> columns(data.variants.size());
  for (std::size_t i = 0; i < grid.width(); ++i) columns[grid.variants[i]] = i;
  grid.unused_runs.resize(grid.width());

  for (auto first = runs.begin(), last = first; first != runs.end(); first = last) {
    last =
        std::find_if(first, runs.end(), [&](auto* run) { return problem(run) != problem(*first); });
    if (static_cast<std::size_t>(last - first) == grid.width()) {
      std::ranges::sort(first, last, {}, [&](const Record* run) { return columns[run->variant]; });
      grid.cells.insert(grid.cells.end(), first, last);
    } else {
      ++grid.left_out;
      for (const Record* run : std::span(first, last)) ++grid.unused_runs[columns[run->variant]];
    }
  }
  return grid;
}

/// Sets can have variants of their own. If no problem has them all, those that all sets share are
/// compared.
Comparison over_all_sets(const Dataset& data, const Order& order, std::vector<const Record*> runs) {
  const auto superseded = [&](const Record* run) { return data.sets[run->set].superseded; };
  if (!std::ranges::all_of(runs, superseded)) std::erase_if(runs, superseded);
  Comparison whole = make_grid(data, order, runs);
  if (whole.size() > 0) return whole;
  std::set<std::uint32_t> sets;
  std::vector<std::set<std::uint32_t>> uses(data.variants.size());
  for (const Record* run : runs) {
    sets.insert(run->set);
    uses[run->variant].insert(run->set);
  }
  std::erase_if(runs, [&](const Record* run) { return uses[run->variant].size() < sets.size(); });
  return runs.empty() ? whole : make_grid(data, order, std::move(runs));
}

std::string_view leading_digits(std::string_view text) {
  return text.substr(0, text.find_first_not_of("0123456789"));
}

}  // namespace

bool Comparison::has(std::size_t index, std::size_t column) const {
  for (std::size_t row = 0; row < size(); ++row) {
    if (!std::isnan(measure(index, row, column))) return true;
  }
  return false;
}

bool Comparison::has(std::size_t index) const {
  return std::ranges::any_of(
      cells, [&](const Record* run) { return !std::isnan(data->measure(index, *run)); });
}

bool Comparison::has_own_values() const {
  return std::ranges::any_of(cells, [&](const Record* run) {
    return std::abs(data->measure(kValue, *run) - data->measure(kObjective, *run)) > 0;
  });
}

std::string Comparison::figure_title(std::size_t problems, const std::string& part) const {
  return one_line(fmt::format("{}{}{}: {} problem{}", title, part.empty() ? "" : ", ", part,
                              problems, problems == 1 ? "" : "s"));
}

std::pair<std::size_t, std::size_t> Comparison::seeds_around(std::size_t row) const {
  const auto alike = [&](std::size_t other) {
    return conditions(other) == conditions(row) && problem(other).instance == problem(row).instance;
  };
  std::size_t first = row, last = row;
  while (first > 0 && alike(first - 1)) --first;
  while (last < size() && alike(last)) ++last;
  return {first, last};
}

std::set<std::uint32_t> conditions_in(const Comparison& comparison) {
  std::set<std::uint32_t> conditions;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    conditions.insert(comparison.conditions(row));
  }
  return conditions;
}

std::vector<Comparison> compare(const Dataset& data) {
  const Order order(data);
  std::vector<const Record*> runs;
  runs.reserve(data.records.size());
  for (const Record& record : data.records) runs.push_back(&record);
  std::ranges::sort(runs, {}, [&](const Record* run) { return order.of_run(run); });

  std::vector<std::vector<const Record*>> by_set(data.sets.size());
  for (const Record* run : runs) by_set[run->set].push_back(run);
  std::vector<Comparison> result;
  for (std::size_t set = 0; set < by_set.size(); ++set) {
    if (by_set[set].empty()) continue;
    result.push_back(make_grid(data, order, std::move(by_set[set]), data.sets[set].name));
    result.back().title = data.sets[set].label;
    result.back().superseded = data.sets[set].superseded;
  }
  std::ranges::sort(result, natural_less, &Comparison::title);

  result.push_back(over_all_sets(data, order, std::move(runs)));
  result.back().over_sets = true;

  FileStems stems;
  result.back().title = "all";
  for (Comparison& comparison : result) {
    if (!comparison.superseded) comparison.stem = stems.claim(comparison.title);
  }
  result.back().title = "all sets";
  return result;
}

std::map<std::uint32_t, std::string> differences(const Comparison& comparison) {
  std::set kinds{Condition::Kind::of_family, Condition::Kind::limit};
  if (!comparison.over_sets) kinds.insert(Condition::Kind::family);
  return tell_apart(comparison.data->conditions, conditions_in(comparison), kinds);
}

std::map<std::uint32_t, std::string> limit_differences(const Comparison& comparison) {
  return tell_apart(comparison.data->conditions, conditions_in(comparison),
                    {Condition::Kind::limit});
}

std::vector<Comparison> split_by_conditions(const Comparison& comparison, FileStems& stems) {
  const auto set_of = [&](std::size_t row) { return comparison.runs(row).front()->set; };
  std::map<std::uint32_t, std::set<std::uint32_t>> conditions;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    conditions[set_of(row)].insert(comparison.conditions(row));
  }
  std::map<std::uint32_t, std::map<std::uint32_t, std::string>> texts;
  for (const auto& [set, own] : conditions)
    texts[set] = tell_apart(comparison.data->conditions, own);

  std::map<std::string, std::vector<const Record*>, decltype(&natural_less)> cells(natural_less);
  std::vector<const Record*>* part = nullptr;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    if (row == 0 || set_of(row) != set_of(row - 1) ||
        comparison.conditions(row) != comparison.conditions(row - 1)) {
      part = &cells[texts[set_of(row)][comparison.conditions(row)]];
    }
    std::ranges::copy(comparison.runs(row), std::back_inserter(*part));
  }
  if (cells.size() < 2) return {comparison};
  std::vector<Comparison> parts;
  parts.reserve(cells.size() + 1);
  // The files of all sets hold all problems. Profiles and speed-ups pair runs under like
  // conditions.
  if (comparison.over_sets) parts.push_back(comparison);
  for (auto& [text, own] : cells) {
    const std::string name = text.empty() ? "the rest" : text;
    parts.push_back({comparison.data,
                     fmt::format("{} [{}]", comparison.title, name),
                     parts.empty() ? comparison.stem : stems.claim(comparison.stem + " " + name),
                     comparison.variants,
                     std::move(own),
                     0,
                     {},
                     comparison.over_sets});
  }
  return parts;
}

std::vector<std::vector<Comparison>> split_all(std::vector<Comparison>& comparisons) {
  FileStems stems;
  for (const Comparison& comparison : comparisons) {
    if (!comparison.superseded) stems.claim(comparison.stem);
  }
  std::vector<std::vector<Comparison>> parts(comparisons.size());
  for (const bool superseded : {false, true}) {
    for (std::size_t i = 0; i < comparisons.size(); ++i) {
      if (comparisons[i].superseded != superseded) continue;
      if (superseded) comparisons[i].stem = stems.claim(comparisons[i].title);
      parts[i] = split_by_conditions(comparisons[i], stems);
    }
  }
  return parts;
}

bool natural_less(const std::string& a, const std::string& b) {
  std::string_view x = a, y = b;
  while (!x.empty() && !y.empty()) {
    if (x.front() == '=' && y.front() == '=') {
      const auto value = [](std::string_view text) {
        return to_number(text.substr(1, text.find_first_of(" ,)]") - 1));
      };
      if (const auto u = value(x), v = value(y); u && v && (*u < *v || *v < *u)) return *u < *v;
    }
    const std::string_view p = leading_digits(x), q = leading_digits(y);
    const bool numbers = !p.empty() && !q.empty();
    if (numbers && p != q) return std::pair(p.size(), p) < std::pair(q.size(), q);
    if (x.front() != y.front()) return x.front() < y.front();
    x.remove_prefix(numbers ? p.size() : 1);
    y.remove_prefix(numbers ? q.size() : 1);
  }
  return x.size() < y.size();
}

}  // namespace dcsweep::analysis
