// Every parser of instances gets every input, and must refuse it or keep its data's promises.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <sstream>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/arrays/mat_layout.hpp"
#include "formats/arrays/npy.hpp"
#include "formats/arrays/octave_text.hpp"
#include "formats/arrays/sparse_parts.hpp"
#include "formats/constraints/bounds_table.hpp"
#include "formats/entry_limit.hpp"
#include "formats/programmes/boxqp_file.hpp"
#include "formats/programmes/qplib.hpp"
#include "formats/qap/qap_file.hpp"
#include "formats/text_formats.hpp"

namespace dcsweep {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void check(const CsrMatrix& matrix) {
  require(std::ssize(matrix.starts) == matrix.rows + 1);
  require(matrix.starts.back() == std::ssize(matrix.values));
  for (const int column : matrix.indices) require(column >= 0 && column < matrix.columns);
}

void check(const MatrixData& matrix) {
  if (matrix.sparse) return check(*matrix.sparse);
  require(std::ssize(matrix.dense) == std::int64_t{matrix.rows} * matrix.columns);
}

void check(const Graph& graph) {
  require(graph.vertices > 0 && (graph.names.empty() || std::ssize(graph.names) == graph.vertices));
  std::pair last(-1, -1);
  for (const auto& [from, to, weight] : graph.edges) {
    require(std::min(from, to) >= 0 && std::max(from, to) < graph.vertices);
    require(std::isfinite(weight) && (graph.directed || from <= to) && last < std::pair(from, to));
    last = {from, to};
  }
}

void check(const QuadraticProgramme& programme) {
  check(programme.Q);
  check(programme.A_eq);
  check(programme.A_ub);
  require(programme.Q.rows == programme.n && std::ssize(programme.q) == programme.n);
  require(std::ssize(programme.b_ub) == programme.A_ub.rows);
}

void check(const QapData& qap) {
  for (const auto* matrix : {&qap.a, &qap.b}) {
    require(qap.n > 0 && std::ssize(*matrix) == std::int64_t{qap.n} * qap.n);
    for (const double entry : *matrix) require(std::abs(entry) <= kMaxEntry);
  }
}

MatrixData npy_matrix(std::string_view bytes) {
  const auto source = [&](char* out, std::size_t count) {
    bytes.remove_prefix(bytes.copy(out, count));
    return true;
  };
  NpyReader reader("Q", source, bytes.size());
  return dense_matrix(reader.info(), reader.numbers(), false);
}

MatrixData octave_matrix(const std::string& bytes, const FileOptions& options) {
  const auto arrays = open_octave_text(decode_text(bytes));
  return arrays ? arrays->read_only_matrix(options) : MatrixData();
}

void check(const LinearConstraints& box) { require(box.lower.size() == box.upper.size()); }

void check(const MatLayout& layout) {
  for (const auto& [name, fault] : layout.faults) require(fault.starts_with(name));
}

/// From lines of digits: the format, the shape, the shape of the data, then the parts.
CsrMatrix sparse_matrix(std::string_view text) {
  const auto lines = split(text, '\n');
  std::map<std::string, std::vector<double>> arrays;
  std::size_t next = 1;
  for (const char* name :
       {"shape", "block", "data", "indptr", "indices", "row", "col", "offsets"}) {
    if (next == lines.size()) break;
    for (const char digit : lines[next++]) arrays[name].push_back(digit - '0');
  }
  SparseParts parts{"Q", std::string(lines[0]), arrays["shape"], {}, {}};
  ArrayInfo data;
  for (const double length : arrays["block"]) data.shape.push_back(static_cast<int>(length) & 7);
  arrays["data"].resize(data.checked_count("data") & 0xFFF);
  if (data.checked_count("data") > 0xFFF) data.shape = {arrays["data"].size()};
  parts.describe = [&](const std::string& part) -> std::optional<ArrayInfo> {
    if (!arrays.contains(part)) return std::nullopt;
    return part == "data" ? data : ArrayInfo{{arrays[part].size()}};
  };
  parts.read = [&](const std::string& part) { return arrays[part]; };
  std::vector<std::string> warnings;
  return assemble_sparse(parts, warnings);
}

/// The input's length picks an option, so that a seed stays a plain file.
FileOptions options_for(std::size_t size) {
  const auto table = file_option_table();
  FileOptions options;
  if (size % 2 == 0) return options;
  const FileOptionInfo& option = table[size / 2 % table.size()];
  const auto choices = split(option.choices.empty() ? "1 3 4" : option.choices, ' ');
  set_file_option(options, option.name, choices[size / 2 / table.size() % choices.size()]);
  return options;
}

template <class Parse>
void refused_or_sound(Parse parse) {
  try {
    check(parse());
  } catch (const InputError&) {
    return;
  }
}

}  // namespace
}  // namespace dcsweep

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dcsweep;
  const std::string bytes(data, data + size);
  const FileOptions options = options_for(size);
  refused_or_sound(
      [&] { return parse_graph(bytes, static_cast<GraphKind>(size % 3 == 0), options); });
  refused_or_sound([&] { return npy_matrix(bytes); });
  refused_or_sound([&] { return sparse_matrix(bytes); });
  refused_or_sound([&] { return parse_matrix(decode_text(bytes), options).matrix; });
  refused_or_sound([&] { return octave_matrix(bytes, options); });
  refused_or_sound([&] { return parse_bounds(decode_text(bytes)); });
  refused_or_sound([&] {
    std::istringstream file(bytes);
    return survey_mat_file(file, size);
  });
  refused_or_sound([&] { return parse_qplib(decode_text(bytes)); });
  refused_or_sound([&] { return parse_boxqp(decode_text(bytes)); });
  refused_or_sound([&] {
    require(!sniff_bytes(bytes, "").empty());
    return parse_qap(decode_text(bytes), size % 2 == 0, options.linear).data;
  });
  return 0;
}
