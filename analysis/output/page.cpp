#include "analysis/output/page.hpp"

#include <fmt/format.h>

#include "analysis/output/escape.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>dcsweep report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #bbb; }
p { max-width: 48rem; }
nav a { margin-right: 1rem; color: #0b5c97; }
.warnings { background: #fdf3dc; border-left: 4px solid #e69f00; padding: .6rem 2rem; }
.table { overflow-x: auto; margin: .8rem 0; }
table { border-collapse: collapse; border-block: 2px solid; font-variant-numeric: tabular-nums; }
th, td { padding: .1rem .7rem; text-align: left; vertical-align: top; }
.number { text-align: right; white-space: nowrap; }
.group td { border-top: 1px solid #ccc; }
figure { display: inline-block; margin: .6rem 1rem .6rem 0; max-width: 100%; vertical-align: top; }
figure img { display: block; max-width: 100%; }
figcaption { color: #555; font-size: .9em; }
summary { cursor: pointer; margin: .5rem 0; color: #0b5c97; }
pre { background: #f4f4f4; padding: .8rem; overflow-x: auto; }
</style>
</head>
<body>
<h1>dcsweep report</h1>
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
std::string_view width_of(std::string_view svg) {
  constexpr std::string_view kBefore = "viewBox=\"0 0 ";
  const std::size_t at = svg.find(kBefore);
  if (at == svg.npos) return "516";
  svg.remove_prefix(at + kBefore.size());
  return svg.substr(0, svg.find_first_not_of("0123456789"));
}

}  // namespace

void Page::add(std::string markup) { parts_.emplace_back(std::move(markup)); }

void Page::section(std::string_view title) {
  add(fmt::format("<h2 id=\"section-{}\">{}</h2>\n", sections_.size(), escape_html(title)));
  sections_.emplace_back(title);
}

void Page::heading(std::string_view title) {
  add(fmt::format("<h3>{}</h3>\n", escape_html(title)));
}

void Page::paragraph(std::string_view text) { add(fmt::format("<p>{}</p>\n", escape_html(text))); }

void Page::code(std::string_view text) { add(fmt::format("<pre>{}</pre>\n", escape_html(text))); }

void Page::table(Table table, std::string_view file) {
  constexpr std::size_t kMostRows = 2000;
  const std::size_t rows = table.rows.size();
  table.rows.resize(std::min(rows, kMostRows));
  add(to_html(table));
  if (rows > kMostRows) {
    paragraph(fmt::format("These are the first {} of the {} rows in {}.", kMostRows, rows, file));
  }
}

void Page::figure(const std::filesystem::path& svg, std::string_view caption) {
  parts_.emplace_back(Figure{svg, escape_html(caption)});
}

void Page::begin_fold(std::string_view summary) {
  add(fmt::format("<details><summary>{}</summary>\n", escape_html(summary)));
}

void Page::end_fold() { add("</details>\n"); }

std::string Page::html(std::string_view introduction,
                       const std::vector<std::string>& warnings) const {
  std::string text = fmt::format("{}<p>{}</p>\n<nav>\n", kHead, escape_html(introduction));
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    text += fmt::format("<a href=\"#section-{}\">{}</a>\n", i, escape_html(sections_[i]));
  }
  text += "</nav>\n";
  if (!warnings.empty()) {
    text += "<ul class=\"warnings\">\n";
    for (const std::string& note : warnings)
      text += fmt::format("<li>{}</li>\n", escape_html(note));
    text += "</ul>\n";
  }
  for (const auto& part : parts_) {
    const auto* figure = std::get_if<Figure>(&part);
    if (figure == nullptr) {
      text += std::get<std::string>(part);
    } else if (!std::filesystem::exists(figure->svg)) {
      text += fmt::format("<p>Not drawn: {}</p>\n", figure->caption);
    } else {
      const std::string svg = read_text(figure->svg, std::size_t{1} << 30);
      text += fmt::format(
          "<figure><img alt=\"{0}\" style=\"width: calc({1} * 1.07px)\" src=\"{2}\">"
          "<figcaption>{0}</figcaption></figure>\n",
          figure->caption, width_of(svg), data_url(svg));
    }
  }
  return text + "</body>\n</html>\n";
}

}  // namespace dcsweep::analysis
