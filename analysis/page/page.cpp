#include "analysis/page/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/output/escape.hpp"
#include "analysis/page/assets.hpp"
#include "analysis/page/gallery_json.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

constexpr std::size_t kMostPageBytes = 14'000'000;

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>dcsweep report</title>
)";

/// As an image, a drawing keeps its ids to itself and can run no script.
std::string data_url(std::string_view svg) {
  std::string url = "data:image/svg+xml,";
  for (const char c : svg) {
    if (c == '\n' || c == '\t') {
      if (url.back() != ' ') url += ' ';
    } else if (c < ' ' || std::string_view("%#\"&<>").find(c) != svg.npos) {
      url += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    } else {
      url += c;
    }
  }
  return url;
}

/// The width of the drawing's viewBox.
std::string_view drawing_width(std::string_view svg) {
  constexpr std::string_view kBefore = "viewBox=\"0 0 ";
  const std::size_t at = svg.find(kBefore);
  if (at == svg.npos) return "516";
  svg.remove_prefix(at + kBefore.size());
  return svg.substr(0, svg.find_first_not_of("0123456789"));
}

/// The report's own file names hold nothing that a URL would read otherwise.
std::string file_link(std::string_view file, std::string_view words) {
  return fmt::format("<a href=\"{}\">{}</a>", escape_html(file), escape_html(words));
}

std::string figure_links(const std::filesystem::path& folder, const std::string& stem,
                         const std::string& data) {
  const bool drawn = std::filesystem::exists(folder / (stem + ".pdf"));
  return fmt::format("<figcaption>{}{}{}</figcaption>",
                     drawn
                         ? file_link(stem + ".pdf", stem + ".pdf") + file_link(stem + ".svg", "SVG")
                         : "Not drawn as a PDF: ",
                     file_link(data, "data (CSV)"), file_link(stem + ".gp", "gnuplot script"));
}

std::string picture(const std::filesystem::path& folder, const std::string& stem) {
  const std::filesystem::path path = folder / (stem + ".svg");
  if (!std::filesystem::exists(path)) return "";
  const std::string svg = read_text(path, std::size_t{1} << 30);
  return fmt::format(R"html(<img alt="{}" style="width: calc({} * 1.07px)" src="{}">)html",
                     escape_html(stem), drawing_width(svg), data_url(svg));
}

std::string warning_list(const std::vector<std::string>& warnings) {
  constexpr std::size_t kMostWarnings = 500;
  if (warnings.empty()) return "";
  std::string text = "<ul class=\"warnings\">\n";
  for (std::size_t i = 0; i < std::min(warnings.size(), kMostWarnings); ++i) {
    text += fmt::format("<li>{}</li>\n", escape_html(warnings[i]));
  }
  if (warnings.size() > kMostWarnings) {
    text += fmt::format("<li>and {} more</li>\n", warnings.size() - kMostWarnings);
  }
  return text + "</ul>\n";
}

}  // namespace

void Page::section(std::string_view title) {
  parts_.push_back(
      {fmt::format("<h2 id=\"section-{}\">{}</h2>\n", sections_.size(), escape_html(title))});
  sections_.emplace_back(title);
}

void Page::heading(std::string_view title) {
  parts_.push_back({fmt::format("<h3>{}</h3>\n", escape_html(title))});
}

void Page::paragraph(std::string_view text) {
  parts_.push_back({fmt::format("<p>{}</p>\n", escape_html(text))});
}

void Page::code(std::string_view text) {
  parts_.push_back({fmt::format("<pre>{}</pre>\n", escape_html(text))});
}

void Page::table(Table table, std::string_view file) {
  constexpr std::size_t kMostRows = 2000;
  const std::size_t rows = table.rows.size();
  table.rows.resize(std::min(rows, kMostRows));
  const std::string link = fmt::format(
      "<p class=\"file\">{}{}</p>\n", file.empty() ? "" : file_link(file, file),
      rows > kMostRows ? fmt::format("The page shows at most {} of the {} rows.", kMostRows, rows)
                       : "");
  parts_.push_back({to_html(table) + link, link});
}

void Page::gallery(const Gallery& gallery) {
  if (gallery.views.empty()) return;
  Part part;
  if (!chart_library().empty()) {
    part.markup = fmt::format("<script type=\"application/json\">{}</script>", to_json(gallery));
  }
  for (const View& view : gallery.views) part.stems_and_data.emplace_back(view.stem, view.csv);
  parts_.push_back(std::move(part));
}

void Page::begin_fold(std::string_view summary) {
  parts_.push_back({fmt::format("<details><summary>{}</summary>\n", escape_html(summary))});
}

void Page::end_fold() { parts_.push_back({"</details>\n"}); }

std::string Page::html(const std::filesystem::path& folder, std::string_view introduction,
                       const std::vector<std::string>& warnings) const {
  std::string text = fmt::format(
      "{}<style>\n{}</style>\n</head>\n<body>\n<h1>dcsweep report</h1>\n<p>{}</p>\n<nav>\n", kHead,
      page_style(), escape_html(introduction));
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    text += fmt::format("<a href=\"#section-{}\">{}</a>\n", i, escape_html(sections_[i]));
  }
  text += "</nav>\n" + warning_list(warnings) + "<div id=\"variants\" hidden></div>\n";
  if (chart_library().empty()) {
    text +=
        "<p>The figures are still pictures. For ones that can be switched and read by hovering, "
        "install Chart.js (Debian: libjs-chart.js) and build dcsweep again.</p>\n";
  }
  bool full = false;
  const auto fits = [&](const std::string& markup) {
    full |= text.size() + markup.size() > kMostPageBytes;
    return !full;
  };
  for (const Part& part : parts_) {
    if (part.stems_and_data.empty()) {
      text += part.stand_in.empty() || fits(part.markup) ? part.markup : part.stand_in;
      continue;
    }
    text += "<figure>";
    if (fits(part.markup)) text += part.markup;
    for (const auto& [stem, data] : part.stems_and_data) {
      const std::string image = part.markup.empty() && !full ? picture(folder, stem) : "";
      if (fits(image)) text += image;
      text += figure_links(folder, stem, data);
    }
    text += "</figure>\n";
  }
  if (full) text += "<p>To keep the page small, its last tables and figures are only links.</p>\n";
  text += fmt::format("<script>\n{}</script>\n", tables_script());
  if (!chart_library().empty()) {
    text += fmt::format("<script>\n{}\n</script>\n<script>\n{}</script>\n", chart_library(),
                        charts_script());
  }
  return text + "</body>\n</html>\n";
}

}  // namespace dcsweep::analysis
