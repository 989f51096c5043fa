#include "formats/graphs/edge_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/labels.hpp"

namespace dcsweep {
namespace {

using IndexBase = FileOptions::IndexBase;

constexpr std::string_view kSourceTitles =
    "source from src node1 vertex1 id1 pre tail row origin fromnodeid sourceid";
constexpr std::string_view kTargetTitles =
    "target to dst dest node2 vertex2 id2 post head col column destination tonodeid targetid";
constexpr std::string_view kWeightTitles = "weight weights w value cost";

/// From "3", "3.0" or "3e0".
std::optional<double> vertex_number(std::string_view field) {
  const double value = to_sheet_number(field).value_or(-1);
  if (!(value >= 0 && value < 0x1p53) || value != std::floor(value)) return std::nullopt;
  return value;
}

/// Whether the row may hold pandas' numbers for columns that were reordered, or of which one was
/// dropped. Many a true list starts with "1,2", so that counts only if it is out of place.
bool may_number_chosen_columns(const Records& first) {
  if (first.syntax().separator != ',') return false;
  for (const std::string_view title : first.fields()) {
    if (!is_digits(title) || vertex_number(title) > static_cast<double>(first.size())) return false;
    if (std::ranges::count(first.fields(), title) > 1) return false;
  }
  // "0,1,3" is far likelier an edge with a weight.
  if (first[0] == "0" && first[1] == "1") return false;
  if (first[0] == "0" || first[1] == "0") return true;
  for (Records row = first; row.next();) {
    if (row[0] == first[0] && row[1] == first[1]) return true;
    if (row[0] == "0" || row[1] == "0" || !is_digits(row[0])) return true;
  }
  return false;
}

class EdgeListParser {
 public:
  EdgeListParser(const Table& table, const FileOptions& options)
      : table_(table), options_(options), top_(table.first), width_(table.width) {
    graph_.warnings = table.warnings;
  }

  ListedGraph parse() && {
    header_ = table_.header ? *table_.header : has_header();
    if (header_) top_.require("any edge");
    if (header_ && !table_.all_numbers(table_.first))
      width_ = std::max(width_, table_.first.size());
    if (width_ < table_.labels + 2) top_.expect_size(2, 3, "two vertices and perhaps a weight");
    choose_columns();
    if (may_start_with_labels()) {
      warn_unless("the first column is taken as vertices, though it may only number the rows",
                  "row_labels=false or true");
    }
    choose_numbering();
    graph_.edges.reserve(table_.later_rows + 1);
    Records row = top_;
    for (; row.size() > 0; row.next()) add_edge(row);
    if (named_) finish_names(row);
    set_vertex_count();
    return std::move(graph_);
  }

 private:
  void warn_unless(std::string_view choice, std::string_view setting) {
    graph_.warnings.push_back(fmt::format("{}; to choose, {}", choice, option_advice(setting)));
  }

  bool has_header() {
    const Records& first = table_.first;
    if (names_edge_columns(first) || titled_column(first, "weight")) return true;
    Records second = first;
    if (!second.next()) return false;
    if (first.size() == 3 && first[0] == first[1] && table_.all_numbers(first) &&
        table_.labels == 0 && to_sheet_number(first[2]) == static_cast<double>(table_.later_rows) &&
        table_.later_rows > 3) {
      first.fail(
          "this may be a loop, or the sizes of a matrix that lacks its Matrix Market banner; " +
          option_advice("header=false or true"));
    }
    // pandas keeps its numbers for the other columns when one with a name is added.
    if (const auto k = titled_column(first, kWeightTitles);
        k && *k >= table_.labels + 2 && is_number(second[*k]) && is_digits(first[table_.labels])) {
      return true;
    }
    if (first.size() == width_ &&
        (has_numbered_titles(first) || may_number_chosen_columns(first))) {
      warn_unless(fmt::format("line {} is taken as an edge, though it is also the header that "
                              "pandas gives to columns with no names",
                              first.line()),
                  "header=false or true");
    }
    if (!table_.no_numbers(first) || table_.no_numbers(second)) return false;
    if (table_.all_numbers(second)) return true;
    if (!is_number(second[table_.labels + 2])) return false;
    warn_unless(fmt::format("line {} is taken as a header", first.line()), "header=true or false");
    return true;
  }

  void choose_columns() {
    const Records& titles = table_.first;
    if (header_ && names_edge_columns(titles)) {
      from_ = titled_column(titles, kSourceTitles).value_or(0);
      to_ = titled_column(titles, kTargetTitles).value_or(1);
    } else {
      from_ = table_.labels;
      to_ = from_ + 1;
    }
    if (const auto k = titled_column(titles, "weight"); header_ && (k == from_ || k == to_)) {
      titles.fail("the weights stand where a vertex should; name the columns source and target");
    }
    std::vector<std::size_t> others;
    for (std::size_t k = table_.labels; k < width_; ++k) {
      if (k != from_ && k != to_) others.push_back(k);
    }
    choose_weights(others);
    if (options_.weight_column) return;
    for (const std::size_t k : others) {
      if (k == weight_) continue;
      graph_.warnings.push_back(fmt::format("the column {} is ignored", quote(titles[k])));
    }
  }

  /// Whether the column taken as sources may be the row numbers that pandas and R write. A third
  /// column of ones is taken for unit weights, and not for the centre of a star.
  [[nodiscard]] bool may_start_with_labels() const {
    if (from_ != 0 || width_ < 3 || options_.row_labels || table_.later_rows < 2) return false;
    if (header_ &&
        (names_edge_columns(table_.first) || titled_column(table_.first, "weight w") == 2U)) {
      return false;
    }
    if (!has_distinct_starts(top_)) return false;
    bool has_unit_weights = true;
    for (Records row = top_; row.size() > 0; row.next()) {
      if (!is_digits(row[0]) || !vertex_number(row[2])) return false;
      if (is_digits(row[1]) != is_digits(row[2])) return false;
      has_unit_weights &= row[2] == "1";
    }
    return !has_unit_weights;
  }

  void choose_weights(const std::vector<std::size_t>& others) {
    if (options_.weight_column) {
      if (*options_.weight_column == 0) return;
      weight_ = *options_.weight_column - 1;
      if (std::ranges::count(others, weight_) > 0) return;
      throw InputError(fmt::format(
          "weight_column is {}, but there are {} columns, and the vertices are in {} and {}",
          *options_.weight_column, width_, from_ + 1, to_ + 1));
    }
    if (header_) weight_ = titled_column(table_.first, kWeightTitles);
    if (std::ranges::count(others, weight_) > 0) return;
    weight_.reset();
    if (others.empty()) return;
    if (others.size() > 1) {
      top_.fail(fmt::format(
          "there are {} columns, which is not a square matrix either; for an edge list, {}, with K "
          "the column of weights from 1, or 0 for none{}",
          width_, option_advice("weight_column=K"),
          may_start_with_labels()
              ? "; if the first column only numbers the rows, give row_labels=true"
              : ""));
    }
    weight_ = others[0];
    if (!header_ || table_.all_numbers(table_.first)) return;
    if (has_lettered_titles(table_.first, table_.labels)) return;
    warn_unless(fmt::format("the column {} is taken as weights", quote(table_.first[others[0]])),
                fmt::format("weight_column={} or 0", others[0] + 1));
  }

  void choose_numbering() {
    named_ = options_.index_base == IndexBase::names;
    graph_.first_number = options_.index_base == IndexBase::one ? 1 : 0;
    if (options_.index_base != IndexBase::detect) return;
    double least = 1;
    double most = 0;
    std::size_t numbers = 0;
    std::optional<Records> first_name;
    for (Records row = top_; row.size() > 0; row.next()) {
      for (const std::size_t k : {from_, to_}) {
        const auto number = vertex_number(row[k]);
        if (!number && !first_name) first_name = row;
        numbers += number ? 1 : 0;
        least = std::min(least, number.value_or(1));
        most = std::max(most, number.value_or(0));
      }
    }
    // With more than half of them numbers, a name is likelier a slip or a line of totals.
    if (first_name && numbers > table_.later_rows + 1) {
      check_width(*first_name);
      first_name->fail(
          fmt::format("{} does not number its vertices as most rows do; to take all as names, {}",
                      quote(first_name->whole_line()), option_advice("index_base=names")));
    }
    named_ = first_name.has_value();
    if (!named_) choose_base(least, most, numbers);
  }

  void choose_base(double least, double most, std::size_t numbers) {
    named_ = !options_.vertices && most > 1000 + 10 * static_cast<double>(numbers);
    if (named_) {
      warn_unless(fmt::format("the vertices' numbers reach {}, and so are taken as names", most),
                  "index_base=names, 0 or 1");
    } else if (least > 0) {
      graph_.first_number = 1;
      warn_unless("vertices are taken to count from 1, as there is no 0", "index_base=1 or 0");
    }
  }

  void check_width(const Records& row) const {
    const std::size_t needed = std::max({from_, to_, weight_.value_or(0)}) + 1;
    if (row.size() >= needed && row.size() <= width_) return;
    const bool may_be_header = row.line() == table_.first.line();
    row.fail(fmt::format(
        "expected {} fields as in the other rows, but found {}{}", width_, quote(row.whole_line()),
        may_be_header ? "; if it is a header, " + option_advice("header=true") : ""));
  }

  int vertex(const Records& row, std::size_t k) {
    if (row[k].empty())
      row.fail(fmt::format("field {} is empty, where a vertex is expected", k + 1));
    if (!named_) {
      const int first = graph_.first_number;
      const int last = first + options_.vertices.value_or(kMaxSparseSize) - 1;
      const int number = static_cast<int>(row.whole(k, first, last, "a vertex")) - first;
      graph_.vertices = std::max(graph_.vertices, number + 1);
      return number;
    }
    const auto [entry, is_new] = numbers_.try_emplace(row[k], graph_.vertices);
    if (!is_new) return entry->second;
    if (graph_.vertices == kMaxSparseSize) {
      row.fail(fmt::format("there are more than the limit of {} vertices", kMaxSparseSize));
    }
    graph_.names.push_back(row.text(k));
    return graph_.vertices++;
  }

  /// NetworkX writes "{}" or "{'weight': 2.5}", from NumPy 2 on "{'weight': np.float64(2.5)}".
  double weight_from_dictionary(const Records& row, std::string_view dictionary) {
    constexpr std::string_view kKey = "'weight':";
    const std::size_t key = dictionary.find(kKey);
    const bool weighted = key != std::string_view::npos;
    if (std::ranges::count(dictionary, ':') > (weighted ? 1 : 0) && !warned_of_attributes_) {
      warned_of_attributes_ = true;
      graph_.warnings.push_back(
          fmt::format("line {}: attributes other than 'weight' are ignored", row.line()));
    }
    if (!weighted) return 1;
    std::string_view value = dictionary.substr(key + kKey.size());
    value = value.substr(0, value.find_first_of(",})"));
    Records field(value.substr(value.find('(') + 1), Syntax());
    try {
      field.next();
      return field.entry(0);
    } catch (const InputError&) {
      row.fail(fmt::format("the weight in {} is not a finite number", quote(dictionary)));
    }
  }

  void add_edge(const Records& row) {
    check_width(row);
    ListedGraph::Edge edge{vertex(row, from_), vertex(row, to_), 1,
                           static_cast<std::uint32_t>(row.line())};
    if (weight_) {
      const std::string_view field = row[*weight_];
      const bool dictionary = field.starts_with('{') && field.ends_with('}');
      edge.weight = dictionary ? weight_from_dictionary(row, field) : row.entry(*weight_);
    }
    graph_.edges.push_back(edge);
  }

  void warn_of_similar_names() {
    std::unordered_map<std::string, std::string_view> spellings;
    for (const std::string& name : graph_.names) {
      const auto [other, is_new] = spellings.try_emplace(to_lower(with_plain_spaces(name)), name);
      if (is_new) continue;
      warn_unless(
          fmt::format("{} and {} are taken as two vertices", quote(other->second), quote(name)),
          "index_base=names");
      return;
    }
  }

  void warn_of_two_encodings() {
    if (const auto pair = find_two_encodings(graph_.names)) {
      warn_unless(fmt::format("{} and {} are taken as two vertices, but may be one name whose "
                              "accents are encoded in two ways; bring the file to one Unicode "
                              "form, such as NFC",
                              quote(pair->first), quote(pair->second)),
                  "index_base=names");
    }
  }

  void finish_names(const Records& end) {
    if (options_.index_base == IndexBase::detect) {
      warn_of_similar_names();
      warn_of_two_encodings();
    }
    if (end.tight_comment_line() > top_.line()) {
      graph_.warnings.push_back(fmt::format(
          "line {} is taken as a comment; put a name that starts with # or % in double quotes",
          end.tight_comment_line()));
    }
    const auto touches_first_edge = [](const auto& edge) { return edge.from < 2 || edge.to < 2; };
    if (header_ || options_.header || !table_.no_numbers(top_) || graph_.edges.size() < 2 ||
        std::ranges::count_if(graph_.edges, touches_first_edge) > 1) {
      return;
    }
    warn_unless(
        fmt::format("line {} is taken as an edge, though its names never come again", top_.line()),
        "header=false or true");
  }

  void set_vertex_count() {
    if (!options_.vertices) return;
    if (*options_.vertices < graph_.vertices) {
      throw InputError(fmt::format("vertices is {}, but the edges name {}", *options_.vertices,
                                   graph_.vertices));
    }
    graph_.vertices = *options_.vertices;
    if (named_) graph_.names.resize(graph_.vertices);
  }

  const Table& table_;
  const FileOptions& options_;
  /// On the first edge, once the header is known.
  Records top_;
  std::size_t width_;
  bool header_ = false;
  std::size_t from_ = 0;
  std::size_t to_ = 1;
  std::optional<std::size_t> weight_;
  bool named_ = false;
  bool warned_of_attributes_ = false;
  std::unordered_map<std::string_view, int> numbers_;
  ListedGraph graph_;
};

}  // namespace

bool names_edge_columns(const Records& row) {
  return titled_column(row, kSourceTitles) && titled_column(row, kTargetTitles);
}

ListedGraph parse_edge_list(const Table& table, const FileOptions& options) {
  return EdgeListParser(table, options).parse();
}

ListedGraph parse_gset(const Table& table, const FileOptions& options) {
  Records row = table.first;
  row.expect_size(2, 2, "the numbers of vertices and edges");
  ListedGraph graph;
  graph.source = ListedGraph::Source::gset;
  graph.warnings = table.warnings;
  graph.first_number = options.index_base == IndexBase::zero ? 0 : 1;
  graph.vertices = static_cast<int>(row.whole(0, 1, kMaxSparseSize, "the number of vertices"));
  const std::size_t declared = row.whole(1, 0, kMaxStoredEntries, "the number of edges");
  if (declared != table.later_rows) {
    row.fail(fmt::format(
        "a Gset file with this header has {} edges, but {} lines follow; is the file cut short? To "
        "pass over the line, {}",
        declared, table.later_rows, option_advice("header=true")));
  }
  const std::size_t width = table.width == 2 ? 2 : 3;
  const auto vertex = [&](std::size_t k) {
    const int first = graph.first_number;
    if (first == 1 && row[k] == "0") {
      row.fail("there is a vertex 0, but Gset counts from 1; " + option_advice("index_base=0"));
    }
    return static_cast<int>(row.whole(k, first, first + graph.vertices - 1, "a vertex")) - first;
  };
  graph.edges.reserve(declared);
  while (row.next()) {
    row.expect_size(width, width, width == 2 ? "two vertices" : "two vertices and a weight");
    graph.edges.push_back({vertex(0), vertex(1), width == 2 ? 1 : row.entry(2),
                           static_cast<std::uint32_t>(row.line())});
  }
  return graph;
}

}  // namespace dcsweep
