#include "formats/graphs/dimacs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <optional>

#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {
namespace {

constexpr std::string_view kDimacsComments = "cC#%";

bool is_line_of(const Records& row, char letter) {
  return row[0].size() == 1 && (row[0][0] | 0x20) == letter;
}

/// Leaves `row` on the problem line, and returns the number of edges that it declares.
std::size_t read_problem_line(Records& row, ListedGraph& graph) {
  constexpr std::string_view kForm = "the problem line 'p edge VERTICES EDGES'";
  row.require(kForm);
  row.expect_size(is_line_of(row, 'p') ? 4 : 5, 4, kForm);
  if (std::ranges::count(split("edge edges col clq", ' '), to_lower(row[1])) == 0) {
    row.fail(fmt::format("the DIMACS problem {} is not a plain graph; expected edge or col",
                         quote(row[1])));
  }
  graph.source = ListedGraph::Source::dimacs;
  graph.first_number = 1;
  graph.vertices = static_cast<int>(row.whole(2, 1, kMaxSparseSize, "the number of vertices"));
  return row.whole(3, 0, kMaxStoredEntries, "the number of edges");
}

/// Published files count each edge once or twice, and list each once or twice.
void check_edge_count(std::size_t declared, ListedGraph& graph) {
  const std::size_t found = graph.edges.size();
  if (found == declared || found == 2 * declared) return;
  const std::string counts =
      fmt::format("the problem line declares {} edges, but there are {}", declared, found);
  if (found < declared && 2 * found != declared) {
    throw InputError(counts + "; is the file cut short? If not, correct that line");
  }
  graph.warnings.push_back(
      counts + (found < declared ? "; it is taken to count each twice" : "; all of them are used"));
}

/// Vertex weights and a generator's parameters are part of the format, but of no problem here.
void pass_over(const Records& row, std::string& seen, ListedGraph& graph) {
  const auto is_this = [&](char letter) { return is_line_of(row, letter); };
  if (is_this('p')) row.fail("there is a second problem line");
  if (std::ranges::none_of(std::string_view("ndvx"), is_this)) {
    row.fail(fmt::format("expected an edge 'e I J', but found {}", quote(row.whole_line())));
  }
  if (seen.find(row[0]) != std::string::npos) return;
  seen += row[0];
  graph.warnings.push_back(fmt::format("line {}: lines that start with {} ({}) are ignored",
                                       row.line(), quote(row[0]),
                                       is_this('n') ? "vertex weights" : "a generator's data"));
}

struct BinaryParts {
  std::string_view header;
  std::string_view rows;
};

std::optional<BinaryParts> binary_parts(std::string_view bytes) {
  const std::size_t end = bytes.substr(0, 20).find('\n');
  if (end == std::string_view::npos) return std::nullopt;
  const std::string_view digits = trim(bytes.substr(0, end));
  std::size_t length = 0;
  if (std::from_chars(digits.begin(), digits.end(), length).ptr != digits.end())
    return std::nullopt;
  bytes.remove_prefix(end + 1);
  return BinaryParts{bytes.substr(0, length), bytes.substr(std::min(length, bytes.size()))};
}

}  // namespace

bool is_dimacs(std::string_view text) {
  Records row(text, kDimacsComments);
  if (!row.next()) return false;
  if (is_line_of(row, 'p'))
    return row.size() >= 3 && !is_number(row[1]) && is_number(row[2]) &&
           (row.size() > 3 || row[1] == "edge" || row[1] == "col");
  // An edge list may have a vertex called e, but hardly at the start of every line.
  for (int k = 0; k < 5; ++k, row.next()) {
    if (!is_line_of(row, 'e') || !is_number(row[1]) || !is_number(row[2])) return false;
  }
  return true;
}

ListedGraph parse_dimacs(std::string_view text, const FileOptions& options) {
  ListedGraph graph;
  Records row(text, kDimacsComments);
  const std::size_t declared = read_problem_line(row, graph);
  const int first = graph.first_number = options.index_base == FileOptions::IndexBase::zero ? 0 : 1;
  const auto vertex = [&](std::size_t k) {
    if (first == 1 && row[k] == "0") {
      row.fail("there is a vertex 0, but DIMACS counts from 1; " + option_advice("index_base=0"));
    }
    return static_cast<int>(row.whole(k, first, first + graph.vertices - 1, "a vertex")) - first;
  };
  std::string other_lines;
  while (row.next()) {
    if (!is_line_of(row, 'e')) {
      pass_over(row, other_lines, graph);
      continue;
    }
    row.expect_size(3, 4, "an edge 'e I J'");
    graph.edges.push_back({vertex(1), vertex(2), row.size() == 4 ? row.entry(3) : 1,
                           static_cast<std::uint32_t>(row.line())});
  }
  check_edge_count(declared, graph);
  return graph;
}

bool is_binary_dimacs(std::string_view bytes) {
  const auto parts = binary_parts(bytes);
  return parts && is_dimacs(parts->header);
}

ListedGraph parse_binary_dimacs(std::string_view bytes) {
  const auto [header, rows] = binary_parts(bytes).value_or(BinaryParts{});
  ListedGraph graph;
  Records row(header, kDimacsComments);
  const std::size_t declared = read_problem_line(row, graph);
  for (std::string other_lines; row.next();) pass_over(row, other_lines, graph);
  std::size_t expected = 0;
  for (int i = 0; i < graph.vertices; ++i) expected += i / 8 + 1;
  if (rows.size() != expected) {
    throw InputError(fmt::format(
        "{} vertices need {} bytes after the header, but there are {}; is the file cut short, or "
        "was it copied as text?",
        graph.vertices, expected, rows.size()));
  }
  std::size_t bits = 0;
  for (const char byte : rows) bits += std::popcount(static_cast<unsigned char>(byte));
  if (bits > kMaxStoredEntries) {
    throw InputError(
        fmt::format("it has {} edges, above the limit of {}", bits, kMaxStoredEntries));
  }
  graph.edges.reserve(bits);
  std::size_t start = 0;
  for (int i = 0; i < graph.vertices; start += i / 8 + 1, ++i) {
    for (int j = 0; j < 8 * (i / 8 + 1); ++j) {
      if ((rows[start + j / 8] & (0x80 >> j % 8)) == 0) continue;
      if (j > i) {
        throw InputError(fmt::format(
            "the row of vertex {} has a bit beyond the diagonal; the file is damaged", i + 1));
      }
      graph.edges.push_back({j, i, 1, 0});
    }
  }
  check_edge_count(declared, graph);
  return graph;
}

}  // namespace dcsweep
