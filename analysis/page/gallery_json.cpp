#include "analysis/page/gallery_json.hpp"

#include <fmt/format.h>

#include "analysis/output/escape.hpp"

namespace dcsweep::analysis {
namespace {

std::string json(double value) {
  return std::isfinite(value) ? fmt::format("{:.8g}", value) : "null";
}

std::string json(const std::string& text) { return script_string(text); }
std::string json(const Point& p) { return fmt::format("[{},{}]", json(p.x), json(p.y)); }

std::string json(const Spread& s) {
  return fmt::format("[{},{},{}]", json(s.x), json(s.low), json(s.high));
}

std::string json(const std::pair<std::string, std::string>& choice) {
  return fmt::format("[{},{}]", json(choice.first), json(choice.second));
}

std::string json(const LegendEntry& entry) {
  return fmt::format(R"({{"label":{},"colour":"{}","dashes":[{}],"marker":{}}})", json(entry.label),
                     entry.style.colour, entry.style.dashes, entry.style.marker);
}

std::string json(const Series& series);
std::string json(const Panel& panel);
std::string json(const View& view);

template <class Item>
std::string json(const std::vector<Item>& items) {
  std::string text = "[";
  for (const Item& item : items) text += (text.size() > 1 ? "," : "") + json(item);
  return text + "]";
}

std::string json(const Axis& axis) {
  return fmt::format(R"({{"label":{},"log":{},"low":{},"high":{},"names":{}}})", json(axis.label),
                     axis.log, json(axis.low), json(axis.high), json(axis.names));
}

std::string json(const Series& series) {
  const auto& box = series.box;
  return fmt::format(
      R"({{"line":{},"markers":{},"band":{},"box":{}}})", json(series.line), json(series.markers),
      json(series.band),
      box ? json(std::vector{box->x, box->least, box->low, box->median, box->high, box->most})
          : "null");
}

std::string json(const Panel& panel) {
  const auto& heat = panel.heat;
  return fmt::format(
      R"({{"name":{},"x":{},"y":{},"series":{},"heat":{}}})", json(panel.name), json(panel.x),
      json(panel.y), json(panel.series),
      heat ? fmt::format(R"({{"colour":{},"values":{}}})", json(heat->colour), json(heat->values))
           : "null");
}

std::string json(const View& view) {
  return fmt::format(R"({{"choices":{},"title":{},"legend":{},"panels":{}}})", json(view.choices),
                     json(view.figure.title), json(view.figure.legend), json(view.figure.panels));
}

}  // namespace

std::string to_json(const Gallery& gallery) {
  return fmt::format(R"({{"panelChoice":{},"views":{}}})", json(gallery.panel_choice),
                     json(gallery.views));
}

}  // namespace dcsweep::analysis
