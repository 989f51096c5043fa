#include "analysis/plots/against.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/numbers.hpp"

namespace dcsweep::analysis {
namespace {

/// Words, and numbers that no scale has room for, stand side by side. Else `places` are the
/// numbers.
Axis axis_of(const Sweep& sweep, std::vector<double>& places) {
  for (const std::string& value : sweep.values) places.push_back(to_number(value).value_or(NAN));
  if (std::ranges::all_of(places, [](double place) { return std::isfinite(place); })) {
    return {sweep.key, places.front() > 0 && places.back() >= 10 * places.front()};
  }
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = static_cast<double>(i);
  return {sweep.key, false, NAN, NAN, sweep.values};
}

/// Costs are compared by ratios, and so is anything positive that spans decades.
bool suits_log(std::size_t measure, double least, double most) {
  return least > 0 && most > (measure < kMetrics.size() ? 5 : 100) * least;
}

}  // namespace

Against::Against(const Comparison& comparison, std::vector<Sweep> axes, const Styles& styles,
                 const Labels& labels)
    : comparison_(comparison), axes_(std::move(axes)) {
  place_runs(find_curves(styles, labels));
}

/// Returns each variant's curve.
std::vector<std::size_t> Against::find_curves(const Styles& styles, const Labels& labels) {
  std::map<std::pair<std::string, bool>, std::size_t> known;
  std::vector<std::size_t> curves;
  for (const std::uint32_t index : comparison_.variants) {
    Named curve = comparison_.data->variants[index];
    bool swept = false;
    for (const Sweep& axis : axes_) {
      if (axis.kind != Sweep::Kind::variant || !curve.settings.contains(axis.key)) continue;
      curve.signature = without_setting(curve.signature, axis.key);
      curve.label = without_setting(curve.label, axis.key);
      swept = true;
    }
    const auto [entry, added] =
        known.try_emplace({swept ? curve.signature : curve.label, swept}, curves_.size());
    curves.push_back(entry->second);
    if (added) {
      curves_.push_back(curve);
    } else if (curves_[entry->second].label != curve.label) {
      curves_[entry->second].label = curve.signature;
    }
  }
  for (const auto& [key, curve] : known) {
    if (!key.second && known.contains({key.first, true})) curves_[curve].label += " (default)";
  }
  const bool joined =
      std::ranges::any_of(known, [](const auto& entry) { return entry.first.second; });
  const Styles own(curves_);
  for (std::size_t i = 0; i < curves_.size(); ++i) {
    legend_.push_back(
        {labels.of(curves_[i]).plain, joined ? own.of(i) : styles.of(comparison_.variants[i])});
  }
  return curves;
}

void Against::place_runs(const std::vector<std::size_t>& curves) {
  const Dataset& data = *comparison_.data;
  const auto is_axis = [&](Sweep::Kind kind, const std::string& key) {
    return std::ranges::any_of(
        axes_, [&](const Sweep& axis) { return axis.kind == kind && axis.key == key; });
  };
  std::vector<Conditions> others = data.conditions;
  for (Conditions& own : others) {
    std::erase_if(own, [&](const Condition& c) { return is_axis(Sweep::Kind::condition, c.key); });
  }
  const auto texts = tell_apart(others, conditions_in(comparison_));
  const bool by_size = !is_axis(Sweep::Kind::size, "n") &&
                       comparison_.problem(0).n != comparison_.problem(comparison_.size() - 1).n;

  // Rows are in order of size and conditions, and all in such a stretch have the same places.
  std::map<std::pair<std::int64_t, std::string>, std::size_t> facets;
  std::vector<std::vector<const Record*>*> homes;
  std::vector<std::size_t> counts;
  std::size_t current = 0;
  std::deque<std::map<Place, std::vector<const Record*>>> runs;
  for (std::size_t row = 0; row < comparison_.size(); ++row) {
    const Problem& problem = comparison_.problem(row);
    if (row == 0 || problem.n != comparison_.problem(row - 1).n ||
        comparison_.conditions(row) != comparison_.conditions(row - 1)) {
      const auto [facet, added] = facets.try_emplace(
          {by_size && !problem.from_file ? problem.n : 0, texts.at(comparison_.conditions(row))},
          runs.size());
      if (added) runs.emplace_back();
      counts.resize(runs.size());
      current = facet->second;
      homes.clear();
      for (const Record* run : comparison_.runs(row)) {
        Place place{curves[homes.size()]};
        bool belongs = true;
        for (std::size_t i = 0; i < axes_.size(); ++i) {
          const std::vector<std::string>& values = axes_[i].values;
          place.at[i] = std::ranges::find(values, axes_[i].value_of(data, *run)) - values.begin();
          belongs &= place.at[i] < values.size() ||
                     (axes_[i].kind == Sweep::Kind::variant && axes_.size() == 1);
        }
        homes.push_back(belongs ? &runs[facet->second][place] : nullptr);
      }
    }
    ++counts[current];
    for (std::size_t column = 0; column < homes.size(); ++column) {
      if (homes[column] != nullptr) homes[column]->push_back(comparison_.runs(row)[column]);
    }
  }

  std::vector<std::pair<std::pair<std::int64_t, std::string>, std::size_t>> order(facets.begin(),
                                                                                  facets.end());
  std::ranges::sort(order, {},
                    [](const auto& facet) { return std::pair(-facet.first.first, facet.second); });
  for (const auto& [key, index] : order) {
    if (runs[index].empty()) continue;
    const auto& [n, text] = key;
    facets_.push_back(n == 0 ? text : fmt::format("n={}{}{}", n, text.empty() ? "" : " ", text));
    runs_.push_back(std::move(runs[index]));
    problems_.push_back(counts[index]);
  }
}

bool Against::shows_change() const {
  return std::ranges::any_of(runs_, [&](const auto& facet) {
    std::array<bool, 2> changes{false, axes_.size() == 1};
    const Place* before = nullptr;
    for (const auto& [place, runs] : facet) {
      for (std::size_t i = 0; before != nullptr && before->curve == place.curve && i < 2; ++i) {
        changes[i] |= place.at[i] != before->at[i];
      }
      before = &place;
    }
    return changes[0] && changes[1];
  });
}

std::vector<double> Against::values(const std::vector<const Record*>& runs,
                                    std::size_t measure) const {
  std::vector<double> found;
  for (const Record* run : runs) {
    const double value = comparison_.data->measure(measure, *run);
    if (run->status != Status::failed && std::isfinite(value)) found.push_back(value);
  }
  return found;
}

Table Against::table(const std::vector<std::size_t>& measures, double share) const {
  Table table;
  table.add_heading("variant", "variant");
  for (const Sweep& axis : axes_) table.add_heading(axis.key, axis.key);
  for (const char* key :
       {"conditions", "measure", "runs", "solved", "median", "low", "high", "mean"}) {
    table.add_heading(key, key);
  }
  for (std::size_t facet = 0; facet < facets_.size(); ++facet) {
    for (const std::size_t measure : measures) {
      for (const auto& [place, runs] : runs_[facet]) {
        const std::vector<double> found = values(runs, measure);
        if (found.empty()) continue;
        const Named& curve = curves_[place.curve];
        Row& row = table.rows.emplace_back(Row{{curve.label, false, nullptr, curve.unchecked}});
        for (std::size_t i = 0; i < axes_.size(); ++i) {
          row.push_back(place.at[i] < axes_[i].values.size()
                            ? setting_cell(axes_[i].values[place.at[i]])
                            : Cell{});
        }
        const Band band = band_of(found, share);
        row.insert(row.end(), {{facets_[facet]},
                               {comparison_.data->measures[measure].key},
                               {std::ssize(found)},
                               {std::ranges::count_if(runs, &Record::solved)},
                               {band.median},
                               {band.low},
                               {band.high},
                               {mean(found)}});
      }
    }
  }
  return table;
}

Figure Against::curves(std::size_t facet, const std::vector<std::size_t>& measures,
                       double share) const {
  std::vector<double> places;
  const Axis across = axis_of(axes_.front(), places);
  Figure figure{legend_, {}, comparison_.figure_title(problems_[facet], facets_[facet])};
  for (const std::size_t measure : measures) {
    const std::string& title = comparison_.data->measures[measure].title;
    Panel panel{title, across, {title}, std::vector<Series>(curves_.size())};
    double least = INFINITY, most = 0;
    for (const auto& [place, runs] : runs_[facet]) {
      const Band band = band_of(values(runs, measure), share);
      if (std::isnan(band.median)) continue;
      least = std::min(least, band.low);
      most = std::max(most, band.high);
      Series& series = panel.series[place.curve];
      // A variant without the parameter is a level line to compare with.
      const bool level = place.at[0] == places.size();
      for (const double x :
           level ? std::vector{places.front(), places.back()} : std::vector{places[place.at[0]]}) {
        series.line.push_back({x, band.median});
        series.markers.push_back({x, band.median});
        series.band.push_back({x, band.low, band.high});
      }
    }
    panel.y.log = suits_log(measure, least, most);
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

Figure Against::heat_maps(std::size_t facet, std::size_t measure) const {
  const Axis across{axes_[0].key, false, NAN, NAN, axes_[0].values};
  const Axis up{axes_[1].key, false, NAN, NAN, axes_[1].values};
  Axis colour{"median " + comparison_.data->measures[measure].title};
  std::map<std::size_t, std::vector<double>> maps;
  for (const auto& [place, runs] : runs_[facet]) {
    const double value = median(values(runs, measure));
    if (std::isnan(value)) continue;
    auto& map =
        maps.try_emplace(place.curve, across.names.size() * up.names.size(), NAN).first->second;
    map[place.at[1] * across.names.size() + place.at[0]] = value;
    colour.low = std::fmin(colour.low, value);
    colour.high = std::fmax(colour.high, value);
  }
  colour.log = suits_log(measure, colour.low, colour.high);
  // Colours need a range, and must not make much of rounding.
  const double least_range = colour.low == 0 ? 1e-12 : 1e-3 * std::abs(colour.low);
  colour.high = std::max(colour.high, colour.low + least_range);
  Figure figure{{}, {}, comparison_.figure_title(problems_[facet], facets_[facet])};
  for (auto& [curve, map] : maps) {
    figure.panels.push_back(
        {legend_[curve].label, across, up, {}, HeatMap{colour, std::move(map)}});
  }
  return figure;
}

}  // namespace dcsweep::analysis
