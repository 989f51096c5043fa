#include "formats/text_formats.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <limits>
#include <random>

#include "base/text.hpp"
#include "formats/programmes/qplib.hpp"
#include "formats/qap/qap_file.hpp"
#include "tests/input_helpers.hpp"

namespace dcsweep::test {
namespace {

FileOptions options_from(std::string_view settings) {
  FileOptions options;
  for (const std::string_view setting : split(settings, ' ')) {
    const auto sides = split(setting, '=');
    BOOST_REQUIRE(setting.empty() || set_file_option(options, sides.front(), sides.back()));
  }
  return options;
}

/// As "3: 0-1 2, 1-2 5", with ">" for a directed edge.
std::string sketch(const Graph& graph) {
  std::vector<std::string> edges;
  edges.reserve(graph.edges.size());
  for (const auto& [from, to, weight] : graph.edges) {
    edges.push_back(fmt::format("{}{}{} {}", from, graph.directed ? '>' : '-', to, weight));
  }
  return fmt::format("{}: {}", graph.vertices, fmt::join(edges, ", "));
}

struct GraphCase {
  const char* text;
  const char* settings;
  const char* expected;
  /// Empty if there must be none.
  std::string_view warning = {};
  GraphKind kind = GraphKind::undirected;
};

void check_graphs(std::initializer_list<GraphCase> cases) {
  for (const GraphCase& c : cases) {
    BOOST_TEST_CONTEXT(c.text) {
      const Graph graph = parse_graph(c.text, c.kind, options_from(c.settings));
      BOOST_TEST(sketch(graph) == c.expected);
      const std::string warnings = fmt::to_string(fmt::join(graph.warnings, "\n"));
      BOOST_TEST(warnings.empty() == c.warning.empty(), warnings);
      check_mentions(warnings, {c.warning});
    }
  }
}

constexpr const char* kPathGraph = "3: 0-1 2.5, 1-2 -1";

/// Maximise 3 x1 x2 + x3^2 + x1 + 2 x2 + x3 + 7, over an equality, a range and a lower bound.
const std::string kQplibText =
    "! comment\nname\nQCL\nmaximize\n3 # n\n3\n2\n2 1 6\n3 3 2\n1\n1\n2 2\n7\n"
    "4\n1 1 1\n1 2 1\n2 3 5\n3 1 4\n1e20\n1\n1\n3 -2\n1\n2\n2 9\n3 1e20\n"
    "0\n0\n1.79769313486232E+308\n1\n2 4\n0.5\n0\n0\n0\n0\n0\n1\n1 x\n0\n";

}  // namespace

BOOST_AUTO_TEST_CASE(one_graph_reads_alike_in_every_layout) {
  for (const char* text :
       {"0 1 2.5\n2 1 -1\n", "0,1,2.5\n1,2,-1", "0;1;2,5;;\n;;\n1;2;-1", "0\t1\t2,5\n1 \t 2\t-1",
        "0 1 2,5\n1 2 -1,0", "# note\n0.0e0 1.0e0 2.5 # note\n1 2 -1", "a|b|2.5\nb|c|-1",
        "a b 2,5\nb c -1,0", "New York\tRome\t2.5\nRome\tLe Mans\t-1", "\"a,1\",b,2.5\nb,c,-1",
        "weight,Target,Source\n2.5,1,0\n-1,2,1", ",source,target,weight\n0,a,b,2.5\n1,b,c,-1",
        "i j w\n0 1 2.5\n1 2 -1", "0 1 {'weight': 2.5}\n1 2 {'weight': np.float64(-1)}",
        "3 2\n1 2 2.5\n3 2 -1", "c x\np edge 3 2\ne 1 2 2.5\ne 2 3 -1", "0 2.5 0\n2.5 0 -1\n0 -1 0",
        ",a,b,c\na,0,2.5,0\nb,2.5,0,-1\nc,0,-1,0",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2.5\n2 3 -1"}) {
    check_graphs({{text, "", kPathGraph}});
  }
}

BOOST_AUTO_TEST_CASE(a_choice_is_named_in_a_warning_until_it_is_given) {
  constexpr GraphKind kEither = GraphKind::either;
  check_graphs({
      {"1 2 2.5\n2 3 -1", "", kPathGraph, "index_base=1 or 0"},
      {"1 2 2.5\n2 3 -1", "index_base=0 vertices=5", "5: 1-2 2.5, 2-3 -1"},
      {"70000 5 2.5\n5 9 -1", "", kPathGraph, "taken as names"},
      {"0 1 2.5\n1 2 -1", "", kPathGraph, "taken as undirected", kEither},
      {"0 1 2.5\n2 1 -1", "directed=true", "3: 0>1 2.5, 2>1 -1", "", kEither},
      {"0 1 2\n1 0 3", "", "2: 0>1 2, 1>0 3", "taken as directed", kEither},
      {"0 1 2\n1 0 2", "", "2: 0-1 2", "duplicates=first or sum"},
      {"0 1 2\n1 0 3", "duplicates=sum header=false", "2: 0-1 5"},
      {"0,1\n1,2\n1,3", "", "4: 0-1 1, 1-2 1, 1-3 1", "header=false or true"},
      {"0,1\n1,2\n0,2\n0,3", "header=true", "4: 0-2 1, 0-3 1, 1-2 1"},
      {"0 1 3\n1 2 0\n2 0 1\n3 2 3", "row_labels=true", "4: 0-1 1, 0-2 1, 1-3 1, 2-3 1"},
      {"0 1 3\n1 2 4\n2 3 1\n3 0 3", "", "4: 0-1 3, 0-3 3, 1-2 4, 2-3 1", "row_labels=false or"},
      {"V1 V2\nV2 V3\nV3 V1", "", "3: 0-1 1, 0-2 1, 1-2 1"},
      {"a;b;1,234\nb;c;0,5", "", "3: 0-1 1.234, 1-2 0.5"},
      {"a,\"b\nc\"\nd,a", "", "3: 0-1 1, 0-2 1"},
      {"Caf\u00E9,a\na,Cafe\u0301", "", "3: 0-1 1, 1-2 1", "Unicode"},
      {"Caf\u00E9,a\na,Caf\xE9", "", "3: 0-1 1, 1-2 1", "Unicode"},
      {"\uAC00,a\na,\u1100\u1161", "", "3: 0-1 1, 1-2 1", "Unicode"},
      {"Caf\u00E9,a\na,Caf\u00E8", "", "3: 0-1 1, 1-2 1"},
      {"0 1 3\n1 0 2", "duplicates=max", "2: 0-1 3"},
      {"0 1 3\n1 0 2", "duplicates=last", "2: 0-1 2"},
      {"0 2.5 0\n0 0 -1\n0 0 0", "", kPathGraph, "triangular"},
      {"0 2.5\n2.5 0", "duplicates=sum", "2: 0-1 2.5"},
      {"x y\na b\nb c", "", "5: 0-1 1, 2-3 1, 3-4 1", "header=false or true"},
      {"x y\na b\nb c", "header=true", "3: 0-1 1, 1-2 1"},
      {"from,to,time\na,b,2.5\nb,c,-1", "", kPathGraph, "weight_column=3 or 0"},
      {"0 1 9 2.5\n1 2 9 -1", "weight_column=4", kPathGraph},
      {"My graph, 2020\n0,1,2.5\n1,2,-1", "", kPathGraph, "title"},
      {"a b\n#c b\nb d\nd a", "", "3: 0-1 1, 0-2 1, 1-2 1", "line 2 is taken as a comment"},
      {"3 2\n1 2\n1 3", "format=gset", "3: 0-1 1, 0-2 1"},
      {"p edge 2 1\ne 1 2\ne 2 1", "", "2: 0-1 1"},
      {"a b\nB a\nb B", "", "3: 0-1 1, 0-2 1, 1-2 1", "'b' and 'B'"},
      {"p col 2 1\nn 1 5\ne 1 2", "", "2: 0-1 1", "vertex weights"},
  });
}

BOOST_AUTO_TEST_CASE(a_broken_or_ambiguous_graph_is_refused_with_the_place) {
  const std::string banner = "%%MatrixMarket matrix coordinate real symmetric\n";
  for (const auto& [text, cause] : std::vector<std::pair<std::string, const char*>>{
           {"", "empty"},
           {"3 2\n1 2\n1 3", "format=edges or format=gset"},
           {"1 2 1\n2 3 1\n1 3 1", "format=edges or format=matrix"},
           {"0 1 2\n1 0 3", "lines 1 and 2: the edge from 0 to 1 is given twice"},
           {"0 1.5\n2 0", "not symmetric"},
           {"0 1 1 1\n1 2 1 1", "weight_column=K"},
           {"0 1 1\n1 2\n2 3 1\n3 4 1", "line 2: expected 3 fields"},
           {"0,1,1\n1,,1", "line 2"},
           {"0 1\n1 2\n2 x", "line 3"},
           {"a b 1\nb c nan", "line 2: 'nan'"},
           {"a;b;1.500\nb;c;2", "may group thousands"},
           {"3 3\n1 2 1\n2 3 1", "cut short"},
           {"3 1\n0 2 1", "index_base=0"},
           {"3 1\n1 4 1", "line 2: a vertex must be a whole number from 1 to 3"},
           {"#N/A,1,1\n0,1,1\n1,2,1\n2,3,1", "line 1"},
           {"target,weight\na,1\nb,2\nc,3", "source and target"},
           {"n/a 5 2 0\n5 0 1 3\n2 1 0 1\n0 3 1 0", "line 1: 'n/a'"},
           {",b,c,d,e\na,1,0,0,1\nb,0,1,0,0\nc,0,0,1,0\nd,0,0,0,1",
            "line 2: the row is labelled 'a'"},
           {",1,2,3,4\n0,1,0,0,1\n1,0,1,0,0\n2,0,0,1,0\n3,0,0,0,1", "line 2: the row is labelled"},
           {"a,\"b\nc,\"d\"", "line 1: a quote is never closed"},
           {"p edge 9 3\ne 1 2", "cut short"},
           {"p edge 3000000000 1\ne 1 2", "from 1 to 20000000"},
           {"p cnf 3 1\n1 2 0", "'cnf'"},
           {"11\np edge 9 0\n\x01", "9 vertices need 10 bytes"},
           {banner + "2 2 2\n1 2 1\n2 1 1", "are both given"},
           {banner + "2 2 1\n1 2 1\n2 2 1", "but 2 follow"},
           {banner + "2 2 1\n3 1 1", "line 3: the row"}}) {
    const std::string& bytes = text;
    check_refused([&] { parse_graph(bytes, GraphKind::undirected, {}); }, {cause});
  }
  check_refused([] { options_from("duplicates=mean"); }, {"duplicates", "sum, max"});
}

BOOST_AUTO_TEST_CASE(qplib_halves_the_entries_as_listed_and_sorts_its_rows) {
  QuadraticProgramme p = parse_qplib(kQplibText);
  using Numbers = std::vector<double>;
  constexpr double kNone = std::numeric_limits<double>::infinity();
  BOOST_TEST((p.maximise && p.constant == 7 && p.warnings.empty()));
  BOOST_TEST(to_dense(p.Q) == Numbers({0, 3, 0, 3, 0, 0, 0, 0, 2}));
  BOOST_TEST(p.q == Numbers({1, 2, 1}));
  BOOST_TEST(to_dense(as_matrix(p.A_eq)) == Numbers({1, 1, 0}));
  BOOST_TEST(to_dense(as_matrix(p.A_ub)) == Numbers({0, 0, 5, 0, 0, -5, -4, 0, 0}));
  BOOST_TEST(p.b_ub == Numbers({9, -1, 2}));
  BOOST_TEST(p.upper == Numbers({kNone, 4, kNone}));
  BOOST_TEST(p.x0 == Numbers(3, 0.5));
  BOOST_TEST(dense_split(p).a == Numbers({-1, -2, -1}));
}

BOOST_AUTO_TEST_CASE(qplib_leaves_out_the_sections_that_its_type_lacks) {
  const QuadraticProgramme p =
      parse_qplib("x\nLCB\nminimize\n2\n3\n0\n0\n1e20\n1\n0\n2\n0\n5\n0\n");
  BOOST_TEST((p.q == std::vector<double>{3, 3} && p.lower[1] == 1 && p.upper[1] == 2));
  BOOST_TEST(p.x0.empty());
  check_mentions(p.warnings.at(0), {"start is not feasible"});
}

BOOST_AUTO_TEST_CASE(a_broken_qplib_file_is_refused_with_the_line) {
  const auto refused = [](const char* from, const char* to, const char* cause) {
    check_refused([&] { parse_qplib(replace_all(kQplibText, from, to)); }, {cause});
  };
  refused("QCL", "QIQ", "line 3: the type QIQ has integer variables and quadratic constraints");
  refused("2\n2 1 6", "1\n2 1 6", "line 9: expected one number");
  refused("2 1 6", "4 1 6", "line 8: the row");
  refused("\n2 4\n", "\n2 -4\n", "the region is empty: variable 2");
  refused("1 x\n0\n", "1 x\n0\n5\n", "follows the end");
  check_refused([] { parse_qplib(kQplibText.substr(0, 70)); }, {"line"});
}

BOOST_AUTO_TEST_CASE(the_content_is_told_where_it_is_certain) {
  using enum FileContent;
  for (const auto& [text, contents] : std::vector<std::pair<std::string, std::vector<FileContent>>>{
           {"2\n0 1\n1 0\n0 2\n2 0", {qap}},
           {"3\n0 1 2\n1 0", {qap}},
           {"2\n0 1\n2 0\n0 2\n", {boxqp}},
           {"2\n0 1\n1 0\n5 2\n", {qap}},
           {"3 99\n0 1 2\n1 0 3\n2 3 0\n0 1 2\n1 0 3\n2 3 0\n99", {qap}},
           {"4 2\n1 2 1\n2 3 1", {gset}},
           {"p edge 1 0", {dimacs}},
           {"a,b\nb,c\nc,d", {edges}},
           {"0.5 1\n1 0.5", {matrix}},
           {"0 1 1\n1 0 1\n1 1 0", {edges, matrix}},
           {kQplibText, {programme}}}) {
    BOOST_TEST((sniff_bytes(text, "") == contents), text);
  }
}

BOOST_AUTO_TEST_CASE(a_format_that_is_not_read_is_named_by_every_reader) {
  for (const auto& [content, name] : std::vector<std::pair<std::string, const char*>>{
           {"* note\nNAME x\nROWS\n N cost\nCOLUMNS\n x cost 1\nENDATA", "MPS"},
           {"\\ note\nMinimize\n obj: x + y\nSubject To\n c: x + y >= 1\nEnd", "LP format"},
           {"graph [\n  node [\n    id 0\n  ]\n]", "GML"},
           {"Creator \"x\"\ngraph\n[\n  node [ id 0 ]\n]", "GML"},
           {"<?xml version='1.0'?>\n<graphml xmlns='x'>\n</graphml>", "GraphML"},
           {"strict graph {\n a -- b\n}", "DOT"},
           {"*Vertices 2\n1 a\n2 b\n*Edges\n1 2", "Pajek"},
           {"{\"nodes\": [1, 2]}", "JSON"},
           {"% note\n4 3\n2 3\n1 3\n1 2\n\n", "METIS"},
           {"4 4\n2 4\n1 3\n2 4\n1 3", "METIS"},
           {"3 2 011\n7 2 5\n8 1 5 3 6\n9 2 6", "METIS"}}) {
    const std::string& text = content;
    check_refused([&] { sniff_bytes(text, ""); }, {name});
    check_refused([&] { parse_graph(text, GraphKind::either, {}); }, {name});
    check_refused([&] { parse_matrix(text, {}); }, {name});
    check_refused([&] { parse_qap(text, false); }, {name});
  }
}

BOOST_AUTO_TEST_CASE(a_third_matrix_is_a_linear_term_only_on_request) {
  const char* text = "2\n0 1\n2 0\n0 3\n4 0\n10 20\n30 50\n";
  check_refused([&] { parse_qap(text, false); }, {"linear=true"});
  BOOST_TEST(qap_cost(parse_qap(text, false, true).data, std::vector{1, 0}) == 4 + 6 + 20 + 30);
}

BOOST_FIXTURE_TEST_CASE(written_graphs_and_matrices_read_back_exactly, ScratchFolder) {
  std::mt19937_64 random(1);
  const auto file = folder / "x";
  for (const int n : {1, 2, 3, 17}) {
    Graph graph{n, false, {}, {}, {}};
    for (int k = 0; k < n * n; ++k) {
      const double weight = std::ldexp(static_cast<double>(random()) - 0x1p63, k % 200 - 100);
      if (k / n <= k % n && (k == 0 || random() % 2 == 0))
        graph.edges.push_back({k / n, k % n, weight});
    }
    QuadraticProgramme box;
    box.n = n;
    box.q.assign(n, 0.1);
    box.Q = as_matrix(adjacency_matrix(graph));
    write_boxqp(box, file);
    BOOST_TEST((read_boxqp(file).Q.dense == to_dense(box.Q) && read_boxqp(file).q == box.q));
    for (const MatrixData& matrix : {box.Q, MatrixData{1, n * n, to_dense(box.Q), {}}}) {
      write_matrix_market(matrix, file);
      BOOST_TEST((to_sparse(read_matrix(file).matrix) == to_sparse(matrix)));
    }
    write_gset(graph, file);
    BOOST_TEST(sketch(read_graph(file, GraphKind::either)) == sketch(graph));
    write_dimacs(graph, file);
    for (Graph::Edge& edge : graph.edges) edge.weight = 1;
    BOOST_TEST(sketch(read_graph(file, GraphKind::either)) == sketch(graph));
  }
}

}  // namespace dcsweep::test
