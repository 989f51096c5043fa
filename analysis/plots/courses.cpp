#include "analysis/plots/courses.hpp"

#include <algorithm>
#include <ranges>

namespace dcsweep::analysis {
namespace {

std::vector<double> places_of(const std::vector<Course>& courses) {
  constexpr int kSteps = 120;
  std::vector<double> all;
  for (const Point& point : courses | std::views::join) all.push_back(point.x);
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  if (all.size() <= kSteps) return all;
  const double least = *std::ranges::upper_bound(all, 0.0);
  std::vector<double> places{least};
  for (int step = 1; step < kSteps; ++step) {
    const double wanted = least * std::pow(all.back() / least, static_cast<double>(step) / kSteps);
    const double place = *std::prev(std::ranges::upper_bound(all, wanted));
    if (place > places.back()) places.push_back(place);
  }
  if (all.back() > places.back()) places.push_back(all.back());
  return places;
}

}  // namespace

std::vector<Level> levels_of(const std::vector<Course>& courses, double share, bool last) {
  std::vector<Level> levels;
  for (const double x : places_of(courses)) {
    std::vector<double> values;
    for (const Course& course : courses) {
      if (course.empty()) continue;
      const auto next = std::ranges::upper_bound(course, x, {}, &Point::x);
      if (!last && (next == course.begin() || x > course.back().x)) continue;
      values.push_back(next == course.begin() ? INFINITY : std::prev(next)->y);
    }
    const Level level{x, band_of(values, share), mean(values)};
    if (std::isfinite(level.band.median)) levels.push_back(level);
  }
  return levels;
}

Series median_series(const std::vector<Level>& levels) {
  Series series;
  for (const auto& [x, band, mean] : levels) {
    series.line.push_back({x, band.median});
    if (std::isfinite(band.high)) series.band.push_back({x, band.low, band.high});
  }
  if (!levels.empty()) series.markers = {series.line.back()};
  return series;
}

}  // namespace dcsweep::analysis
