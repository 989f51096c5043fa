// Instance files.
#include <set>

#include "formats/graphs/graph_file.hpp"
#include "formats/matrices/matrix_file.hpp"
#include "formats/programmes/programme_file.hpp"
#include "formats/qap/qap_file.hpp"
#include "formats/sniff.hpp"
#include "python/native/bridge.hpp"

namespace dcsweep::python {
namespace {

using namespace py::literals;
using Words = std::map<std::string, std::string>;

template <class Read>
auto read_aside(const std::string& path, const Words& words, Read reader) {
  FileOptions options;
  for (const auto& [name, value] : words) {
    if (!set_file_option(options, name, value)) throw InputError("read has no option " + name);
  }
  auto data = std::make_shared<decltype(reader(path, options))>();
  run_aside([=](auto&) { *data = reader(path, options); });
  return data;
}

py::object dense_matrix(ConstSpan entries, int rows, int columns) {
  return entries.empty() ? py::object(py::none())
                         : to_array(entries).attr("reshape")(rows, columns);
}

py::object sparse_matrix(const CsrMatrix& matrix) {
  if (matrix.rows == 0) return py::none();
  return py::module_::import("scipy.sparse")
      .attr("csr_matrix")(py::make_tuple(to_array(matrix.values), to_array(matrix.indices),
                                         to_array(matrix.starts)),
                          py::make_tuple(matrix.rows, matrix.columns));
}

py::object any_matrix(const MatrixData& matrix) {
  return matrix.sparse ? sparse_matrix(*matrix.sparse)
                       : dense_matrix(matrix.dense, matrix.rows, matrix.columns);
}

py::dict programme_fields(const QuadraticProgramme& p) {
  py::dict fields("n"_a = p.n, "maximize"_a = p.maximise, "constant"_a = p.constant,
                  "Q"_a = any_matrix(p.Q), "A"_a = any_matrix(p.A), "B"_a = any_matrix(p.B),
                  "A_eq"_a = sparse_matrix(p.A_eq), "A_ub"_a = sparse_matrix(p.A_ub),
                  "warnings"_a = to_texts(p.warnings));
  const std::map<std::string, ConstSpan> vectors{
      {"q", p.q},   {"a", p.a},         {"b", p.b},         {"c", p.c},       {"d", p.d},
      {"x0", p.x0}, {"lower", p.lower}, {"upper", p.upper}, {"b_eq", p.b_eq}, {"b_ub", p.b_ub}};
  for (const auto& [name, entries] : vectors) {
    fields[name.c_str()] = entries.empty() ? py::object(py::none()) : to_array(entries);
  }
  return fields;
}

py::dict qap_fields(const QapFile& file) {
  const int n = file.data.n;
  return py::dict("n"_a = n, "A"_a = dense_matrix(file.data.a, n, n),
                  "B"_a = dense_matrix(file.data.b, n, n),
                  "C"_a = dense_matrix(file.data.linear, n, n), "best_known"_a = file.best_known,
                  "warnings"_a = to_texts(file.warnings));
}

py::dict graph_fields(const Graph& graph) {
  return py::dict("n"_a = graph.vertices, "adjacency"_a = sparse_matrix(adjacency_matrix(graph)),
                  "directed"_a = graph.directed, "names"_a = to_texts(graph.names),
                  "warnings"_a = to_texts(graph.warnings));
}

py::dict read_file(const std::string& path, const std::string& kind, const Words& words) {
  const auto read = [&](auto reader) { return read_aside(path, words, reader); };
  if (kind == "qap") return qap_fields(*read(read_qap));
  if (kind == "boxqp") return programme_fields(*read([](auto& p, auto&) { return read_boxqp(p); }));
  if (kind == "programme") {
    return programme_fields(
        *read([](auto& p, auto& options) { return read_programme(p, options); }));
  }
  if (kind == "graph") {
    return graph_fields(
        *read([](auto& p, auto& options) { return read_graph(p, GraphKind::either, options); }));
  }
  const auto file = read(read_matrix);
  return py::dict("n"_a = file->matrix.rows, "Q"_a = any_matrix(file->matrix),
                  "warnings"_a = to_texts(file->warnings));
}

std::string kind_name(FileContent content) {
  switch (content) {
    case FileContent::qap:
      return "qap";
    case FileContent::programme:
      return "programme";
    case FileContent::boxqp:
      return "boxqp";
    case FileContent::matrix:
      return "matrix";
    default:
      return "graph";
  }
}

std::set<std::string> kinds_of(const std::string& path) {
  const auto found = read_aside(path, {}, [](auto& p, auto&) { return sniff(p); });
  std::set<std::string> kinds;
  for (const FileContent content : *found) kinds.insert(kind_name(content));
  return kinds;
}

}  // namespace

void bind_reading(py::module_& module) {
  module.def("kinds_of", kinds_of);
  module.def("read", read_file);
}

}  // namespace dcsweep::python
