#include "formats/text/other_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/labels.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {
namespace {

/// The start of a text in lower case, as lines with one blank between their words.
class Opening {
 public:
  explicit Opening(std::string_view text) {
    constexpr std::size_t kLines = 60;
    constexpr std::size_t kBytes = 1 << 16;
    const Syntax syntax{.comment_marks = "#%\\", .trailing_comments = false, .quotes = false};
    for (Records row(text.substr(0, kBytes), syntax); lines_.size() < kLines && row.next();) {
      // MPS starts a comment with a star, and Pajek a section.
      if (row[0].starts_with('*') && to_lower(row[0]) != "*vertices") continue;
      std::string& line = lines_.emplace_back();
      for (const std::string_view word : row.fields()) {
        line += (line.empty() ? "" : " ") + to_lower(word);
      }
    }
    if (lines_.empty()) lines_.emplace_back();
  }

  [[nodiscard]] std::string_view line(std::size_t k) const {
    return k < lines_.size() ? std::string_view(lines_[k]) : "";
  }
  [[nodiscard]] bool starts(std::initializer_list<std::string_view> words) const {
    return std::ranges::any_of(words, [&](auto word) { return lines_[0].starts_with(word); });
  }
  [[nodiscard]] bool mentions(std::string_view word) const {
    return std::ranges::any_of(lines_, [&](auto& one) { return one.find(word) != one.npos; });
  }
  /// Whether a line is `whole`, and the next starts with one of `next`.
  [[nodiscard]] bool has_line(std::string_view whole,
                              std::initializer_list<std::string_view> next = {""}) const {
    const std::string_view after = line(std::ranges::find(lines_, whole) - lines_.begin() + 1);
    return !after.empty() &&
           std::ranges::any_of(next, [&](auto word) { return after.starts_with(word); });
  }

 private:
  std::vector<std::string> lines_;
};

/// METIS has "n m [fmt [ncon]]", and then a line for each vertex with its neighbours from 1. So
/// every edge stands twice, which no table of another kind does by chance.
bool is_metis(std::string_view text) {
  Records row(text, "%");
  if (!row.next() || row.size() < 2 || row.size() > 4) return false;
  if (!std::ranges::all_of(row.fields(), is_digits)) return false;
  const double vertices = row.number(0);
  const double edges = row.number(1);
  const auto has_flag = [flags = row[2]](std::size_t from_right) {
    return from_right < flags.size() && flags[flags.size() - 1 - from_right] == '1';
  };
  if (row[2].size() > 3 || row[2].find_first_not_of("01") != text.npos) return false;
  const double vertex_weights = row.size() == 4 ? std::min(row.number(3), 1e3) : 1;
  const auto skipped = static_cast<std::size_t>(has_flag(1) ? vertex_weights : 0) + has_flag(2);
  const std::size_t step = has_flag(0) ? 2 : 1;

  const auto code = [](std::uint64_t from, std::uint64_t to) {
    const std::uint64_t mixed = (from << 32 | to) * 0x9E3779B97F4A7C15;
    return mixed ^ mixed >> 29;
  };
  std::uint64_t balance = 0;
  double listed = 0;
  // An empty line is a vertex too, so the lines' numbers say whose neighbours they hold.
  for (const std::size_t header = row.line(); row.next();) {
    const std::size_t from = row.line() - header;
    if (static_cast<double>(from) > vertices) return false;
    for (std::size_t k = skipped; k < row.size(); k += step, ++listed) {
      const double neighbour = is_digits(row[k]) ? to_number(row[k]).value_or(0) : 0;
      if (neighbour < 1 || neighbour > std::min(vertices, 0x1p31)) return false;
      const auto to = static_cast<std::size_t>(neighbour);
      if (to == from) return false;
      balance += code(from, to) - code(to, from);
    }
  }
  return edges > 0 && listed == 2 * edges && balance == 0;
}

/// Empty if it is none of these.
std::string_view graph_format(const Opening& text, std::string_view whole) {
  if (text.starts({"<"}) && text.mentions("<graphml")) return "GraphML";
  if (text.starts({"<"}) && text.mentions("<gexf")) return "GEXF";
  if (text.starts({"graph [", "graph[", "creator ", "version "}) || text.line(0) == "graph") {
    if (text.mentions("graph [") || text.mentions("graph[") || text.has_line("graph", {"["})) {
      return "GML";
    }
  }
  if (text.starts({"graph ", "graph{", "digraph", "strict "}) &&
      (text.line(1) == "{" || text.line(0).ends_with('{') || text.mentions("--") ||
       text.mentions("->")) &&
      text.mentions("{")) {
    return "Graphviz's DOT";
  }
  if (text.starts({"*vertices "})) return "Pajek's";
  if (text.starts({"leda.graph"})) return "LEDA's";
  if (text.starts({">>graph6<<", ">>sparse6<<"})) return "graph6 or sparse6";
  if (text.starts({"name:", "name :"}) && text.mentions("edge_weight_type")) return "TSPLIB's";
  return is_metis(whole) ? "METIS" : "";
}

bool starts_as_mps(const Opening& text) {
  return text.starts({"name", "rows", "objsense"}) &&
         text.has_line("rows", {"n ", "e ", "l ", "g "});
}

bool is_lp(const Opening& text) {
  if (!text.starts({"min", "max", "/*"})) return false;
  return text.has_line("subject to") || text.has_line("st") || text.has_line("s.t.") ||
         ((text.mentions("min:") || text.mentions("max:")) && text.mentions("=") &&
          text.mentions(";"));
}

}  // namespace

bool is_octave_text(std::string_view text) {
  const std::string_view start = text.substr(0, 512);
  const std::size_t name = start.find("# name: ");
  if (!start.starts_with('#') || name == start.npos) return false;
  const std::size_t end = start.find('\n', name);
  return end != start.npos && start.substr(end).starts_with("\n# type: ");
}

void refuse_octave_variables(std::string_view text) {
  constexpr std::string_view kType = "\n# type: ";
  if (!is_octave_text(text)) return;
  const std::string_view rest = text.substr(text.find(kType) + kType.size());
  const std::string_view type = rest.substr(0, rest.find('\n'));
  if (type.ends_with("matrix") && !type.ends_with("diagonal matrix") &&
      !type.starts_with("sparse") && rest.substr(type.size()).starts_with("\n# rows:") &&
      rest.find(kType) == rest.npos) {
    return;
  }
  throw InputError(
      "this is Octave's text format and not one table of numbers; save one dense matrix, with "
      "-ascii -double");
}

bool is_mps(std::string_view text) { return starts_as_mps(Opening(text)); }

void refuse_other_format(std::string_view text) {
  const Opening opening(text);
  if (const std::string_view format = graph_format(opening, text); !format.empty()) {
    throw InputError(fmt::format(
        "this is a graph in {} format, which dcsweep does not read; write it as an edge list, for "
        "example with NetworkX or igraph",
        format));
  }
  if (opening.starts({"<"}) && (opening.mentions("html") || opening.mentions("<head"))) {
    throw InputError("this is a web page and not the data; download it again");
  }
  if (opening.starts({"<?xml"})) throw InputError("this is XML, which dcsweep does not read");
  if (opening.starts({"{\"", "{ \"", "[{"}) || opening.has_line("{", {"\""})) {
    throw InputError("this is JSON, which dcsweep does not read; save the data as a table");
  }
  if (starts_as_mps(opening)) {
    throw InputError(
        "this is an MPS file, which gives a region and no instance; name it as in --region "
        "'polytope(file=FILE)', beside a file with the objective");
  }
  if (is_lp(opening)) {
    throw InputError(
        "this is a model in LP format, which dcsweep does not read; as MPS it can give a region");
  }
}

}  // namespace dcsweep
