#include "formats/text_formats.hpp"

#include <algorithm>
#include <optional>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/graphs/dimacs.hpp"
#include "formats/graphs/edge_list.hpp"
#include "formats/matrices/matrix_market.hpp"
#include "formats/matrices/table_matrix.hpp"
#include "formats/programmes/boxqp_file.hpp"
#include "formats/programmes/qplib.hpp"
#include "formats/qap/qap_file.hpp"
#include "formats/text/other_formats.hpp"

namespace dcsweep {
namespace {

using Contents = std::vector<FileContent>;
using Format = FileOptions::Format;

template <class Parse>
auto if_it_parses(Parse parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// None unless the rows are as regular as a graph's or a matrix's, and hold more than words.
Contents table_contents(std::string_view text) {
  const auto table = if_it_parses([&] { return survey_table(text, {}, names_edge_columns); });
  if (!table || table->first.size() < 2 || table->later_rows == 0) return {};
  if (table->width < 2 || (table->first.size() != table->width && table->width != 3)) return {};
  Contents contents;
  for (const Format format : table_formats(*table, {})) {
    if (format == Format::gset) contents.push_back(FileContent::gset);
    if (format == Format::matrix) contents.push_back(FileContent::matrix);
    if (format == Format::edges &&
        (table->width <= table->labels + 3 || names_edge_columns(table->first))) {
      contents.push_back(FileContent::edges);
    }
  }
  return contents;
}

Format only_format(const Table& table, const FileOptions& options) {
  if (options.format != Format::detect) return options.format;
  const std::vector<Format> formats = table_formats(table, options);
  if (formats.size() == 1) return formats[0];
  table.first.fail(formats[0] == Format::gset
                       ? "this may be an edge, or the numbers of vertices and edges; " +
                             option_advice("format=edges or format=gset")
                       : "this may start an edge list or a matrix; " +
                             option_advice("format=edges or format=matrix"));
}

ListedGraph list_matrix(MatrixFile file) {
  ListedGraph listed = list_edges(std::move(file.matrix));
  listed.warnings = std::move(file.warnings);
  return listed;
}

ListedGraph list_text(std::string_view text, const FileOptions& options) {
  const auto may_be = [&](Format format) {
    return options.format == Format::detect || options.format == format;
  };
  if (options.format == Format::dimacs || (may_be(Format::dimacs) && is_dimacs(text))) {
    return parse_dimacs(text, options);
  }
  if (may_be(Format::matrix) && is_matrix_market(text)) {
    ListedGraph listed = list_matrix(parse_matrix_market(text));
    listed.first_number = 1;
    return listed;
  }
  if (is_qplib(text)) throw InputError("this is a QPLIB programme, and not a graph");
  const Table table = survey_table(text, options, names_edge_columns);
  const Format format = only_format(table, options);
  if (format == Format::gset) return parse_gset(table, options);
  if (format == Format::edges) return parse_edge_list(table, options);
  TableMatrix matrix = parse_table_matrix(table, options);
  ListedGraph listed = list_matrix(std::move(matrix.file));
  listed.names = std::move(matrix.names);
  return listed;
}

}  // namespace

Contents sniff_text(std::string_view text, std::string_view extension) {
  if (is_matrix_market(text)) return {FileContent::matrix};
  if (is_qplib(text) || extension == ".qplib") return {FileContent::programme};
  if (is_dimacs(text)) return {FileContent::dimacs};
  refuse_other_format(text);
  const auto qap = if_it_parses([&] { return parse_qap(text, extension == ".qap"); });
  const bool named_as_qap = extension == ".dat" || extension == ".qap" || extension == ".sln";
  if (qap && (named_as_qap || (qap->data.n > 2 && qap->warnings.empty())))
    return {FileContent::qap};
  Contents contents = table_contents(text);
  const auto is_sound_table = [&] {
    return if_it_parses([&] { return list_text(text, {}); }).has_value();
  };
  if (qap) {
    if (contents.size() == 1 && !is_sound_table()) contents.clear();
    contents.insert(contents.begin(), FileContent::qap);
    return contents;
  }
  // A QAP that is cut short can have as many numbers as a BoxQP, but hardly a symmetric Q.
  const auto boxqp = if_it_parses([&] { return parse_boxqp(text); });
  if (boxqp && boxqp->warnings.empty()) contents.insert(contents.begin(), FileContent::boxqp);
  if (contents.empty()) return {extension == ".in" ? FileContent::boxqp : FileContent::qap};
  if (named_as_qap && contents[0] != FileContent::boxqp && !is_sound_table()) {
    return {FileContent::qap};
  }
  return contents;
}

Contents sniff_bytes(std::string bytes, std::string_view extension) {
  if (is_binary_dimacs(bytes)) return {FileContent::dimacs};
  return sniff_text(decode_text(std::move(bytes)), extension);
}

Graph parse_graph(std::string bytes, GraphKind kind, const FileOptions& options) {
  ListedGraph listed = is_binary_dimacs(bytes) ? parse_binary_dimacs(bytes)
                                               : list_text(decode_text(std::move(bytes)), options);
  return settle_graph(std::move(listed), kind, options);
}

MatrixFile parse_matrix(std::string_view text, const FileOptions& options) {
  if (is_matrix_market(text)) return parse_matrix_market(text);
  return parse_table_matrix(survey_table(text, options, names_edge_columns), options).file;
}

}  // namespace dcsweep
