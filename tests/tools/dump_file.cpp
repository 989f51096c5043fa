// dump_file READER FILE [OPTION=VALUE...] prints what a reader makes of a file, as JSON. Warnings
// and errors go to standard error.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/best_known_file.hpp"
#include "formats/graphs/graph_file.hpp"
#include "formats/matrices/matrix_file.hpp"
#include "formats/programmes/programme_file.hpp"
#include "formats/qap/qap_file.hpp"
#include "formats/sniff.hpp"

namespace dcsweep {
namespace {

std::string json(const std::vector<double>& values) {
  return replace_all(fmt::format("[{}]", fmt::join(values, ", ")), "inf", "Infinity");
}

std::string json(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) {
    text += fmt::format("{}\"{}\"", text.empty() ? "" : ", ", replace_all(word, "\"", "\\\""));
  }
  return "[" + text + "]";
}

std::string json(const CsrMatrix& matrix) {
  return fmt::format(R"({{"shape": [{}, {}], "data": {}, "indices": [{}], "indptr": [{}]}})",
                     matrix.rows, matrix.columns, json(matrix.values),
                     fmt::join(matrix.indices, ", "), fmt::join(matrix.starts, ", "));
}

std::string json(const MatrixData& matrix) {
  if (matrix.sparse) return json(*matrix.sparse);
  return fmt::format(R"({{"shape": [{}, {}], "dense": {}}})", matrix.rows, matrix.columns,
                     json(matrix.dense));
}

std::string json(const MatrixFile& file) { return json(file.matrix); }

std::string json(const Graph& graph) {
  return fmt::format(R"({{"directed": {}, "edges": {}, "names": {}, "matrix": {}}})",
                     graph.directed, graph.edges.size(), json(graph.names),
                     json(adjacency_matrix(graph)));
}

std::string json(const QapFile& file) {
  return fmt::format(R"({{"A": {}, "B": {}, "C": {}}})", json(file.data.a), json(file.data.b),
                     json(file.data.linear));
}

std::string json(const QuadraticProgramme& p) {
  return fmt::format(
      R"({{"maximise": {}, "constant": {}, "Q": {}, "A": {}, "B": {}, "q": {}, "a": {}, "b": {}, )"
      R"("x0": {}, "lower": {}, "upper": {}, "A_eq": {}, "b_eq": {}, "A_ub": {}, "b_ub": {}}})",
      p.maximise, p.constant, json(p.Q), json(p.A), json(p.B), json(p.q), json(p.a), json(p.b),
      json(p.x0), json(p.lower), json(p.upper), json(p.A_eq), json(p.b_eq), json(p.A_ub),
      json(p.b_ub));
}

template <class Data>
std::string with_warnings(const Data& data) {
  for (const std::string& warning : data.warnings) fmt::print(stderr, "warning: {}\n", warning);
  return json(data);
}

std::string dump(std::string_view reader, const char* path, const FileOptions& options) {
  if (reader == "matrix") return with_warnings(read_matrix(path, options));
  if (reader == "graph") return with_warnings(read_graph(path, GraphKind::either, options));
  if (reader == "undirected")
    return with_warnings(read_graph(path, GraphKind::undirected, options));
  if (reader == "programme") return with_warnings(read_programme(path, options));
  if (reader == "boxqp") return with_warnings(read_boxqp(path));
  if (reader == "qap") return with_warnings(read_qap(path, options));
  if (reader == "best_known") {
    std::vector<std::string> rows;
    for (const BestKnown& row : read_best_known(path)) {
      rows.push_back(fmt::format(R"("{}": {})", row.instance, row.cost));
    }
    return fmt::format("{{{}}}", fmt::join(rows, ", "));
  }
  if (reader != "sniff") throw InputError("there is no reader " + quote(reader));
  std::vector<std::string> words{instance_name(path)};
  for (const FileContent content : sniff(path)) words.push_back(describe(content));
  return json(words);
}

}  // namespace
}  // namespace dcsweep

int main(int count, char** arguments) try {
  if (count < 3) throw dcsweep::InputError("usage: dump_file READER FILE [OPTION=VALUE...]");
  dcsweep::FileOptions options;
  for (const char* setting : std::span(arguments, count).subspan(3)) {
    const auto sides = dcsweep::split(setting, '=');
    if (!set_file_option(options, sides.front(), sides.back())) throw dcsweep::InputError(setting);
  }
  fmt::print("{}\n", dcsweep::dump(arguments[1], arguments[2], options));
  return 0;
} catch (const dcsweep::InputError& error) {
  fmt::print(stderr, "error: {}\n", error.what());
  return 2;
}
