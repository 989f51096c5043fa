#include "families/matching/fixed_pairs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "base/definition.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text/labels.hpp"
#include "formats/text/table.hpp"

namespace dcsweep {
namespace {

/// One graph's column of the pairs.
class PairedSide {
 public:
  PairedSide(const Graph& graph, const char* which, int base)
      : graph_(graph), which_(which), base_(base), taken_(graph.vertices) {}

  std::optional<int> find(std::string_view word) const {
    if (!graph_.names.empty()) {
      const auto found = std::ranges::find(graph_.names, word);
      if (found == graph_.names.end()) return std::nullopt;
      return static_cast<int>(found - graph_.names.begin());
    }
    const double v = to_number(word).value_or(-1) - base_;
    if (!(v >= 0 && v < graph_.vertices) || v != std::floor(v)) return std::nullopt;
    return static_cast<int>(v);
  }

  int take(const Records& row, std::size_t field) {
    const std::optional<int> v = find(row[field]);
    if (!v) {
      const std::string range = fmt::format("; here they count from {} to {}, as fixed_base says",
                                            base_, graph_.vertices - 1 + base_);
      row.fail(fmt::format("the {} graph has no vertex {}{}", which_, quote(row[field]),
                           graph_.names.empty() ? range : ""));
    }
    if (std::exchange(taken_[*v], 1) != 0) {
      row.fail(fmt::format("{} of the {} graph is in two pairs", quote(row[field]), which_));
    }
    return *v;
  }

  bool is_numbered() const { return graph_.names.empty(); }
  bool shows_a_zero() const { return is_numbered() && taken_[0] != 0; }

 private:
  const Graph& graph_;
  const char* which_;
  int base_;
  std::vector<char> taken_;
};

struct FixedPairs {
  std::vector<std::pair<int, int>> pairs;
  std::vector<std::string> warnings;
};

FixedPairs parse_fixed_pairs(std::string_view text, bool is_table, PairedSide& first,
                             PairedSide& second) {
  FileOptions options;
  if (!is_table) options.header = options.row_labels = false;
  const Table table = survey_table(text, options, [](const Records&) { return true; });
  FixedPairs fixed{{}, table.warnings};
  Records row = table.first;
  // With no header, a third column can only be the rows' numbers.
  const bool is_counted =
      is_table && row.size() == 3 && (counts_rows(row, 0) || counts_rows(row, 1));
  const std::size_t k = std::max<std::size_t>(table.labels, is_counted ? 1 : 0);
  const auto is_title = [](const PairedSide& side, std::string_view word) {
    return !side.find(word) && !is_number(word);
  };
  if (table.header.value_or(is_title(first, row[k]) && is_title(second, row[k + 1]))) {
    row.require("any pair");
  } else if (is_table && has_numbered_titles(row)) {
    fixed.warnings.push_back(fmt::format(
        "line {} is taken as a pair, though it is also the header that pandas gives to columns "
        "with no names; a header of words settles it",
        row.line()));
  }
  for (; row.size() > 0; row.next()) {
    row.expect_size(k + 2, k + 2, "a vertex of each graph");
    fixed.pairs.push_back({first.take(row, k), second.take(row, k + 1)});
  }
  std::ranges::sort(fixed.pairs);
  return fixed;
}

}  // namespace

std::vector<Parameter> fixed_pair_parameters() {
  return {{"fixed", "", "pairs to keep, as a:x,b:y, or a table of them beside the first graph"},
          choice_parameter("fixed_base", {"auto", "0", "1"}, "the first vertex's number in those")};
}

std::vector<std::pair<int, int>> read_fixed_pairs(const InstanceSpec& spec, const Graph& first,
                                                  const Graph& second,
                                                  std::vector<std::string>& warnings) {
  const std::string& given = spec.parameters.at("fixed").text;
  if (given.empty()) return {};
  const std::string& base = spec.parameters.at("fixed_base").text;
  PairedSide left(first, "first", base == "1" ? 1 : 0);
  PairedSide right(second, "second", base == "1" ? 1 : 0);
  const bool is_table = given.find(':') == std::string::npos;
  const std::filesystem::path source = is_table ? spec.file.parent_path() / given : "fixed";
  FixedPairs fixed = naming_file(source, [&] {
    const std::string text = is_table ? decode_text(read_unpacked(source))
                                      : replace_all(replace_all(given, ",", "\n"), ":", ",");
    return parse_fixed_pairs(text, is_table, left, right);
  });
  warnings.insert(warnings.end(), fixed.warnings.begin(), fixed.warnings.end());
  if (base == "auto" && !spec.file.empty() && (left.is_numbered() || right.is_numbered()) &&
      !left.shows_a_zero() && !right.shows_a_zero()) {
    warnings.push_back(fmt::format("{}: the vertices are taken to count from 0; to be sure, {}",
                                   source.string(), option_advice("fixed_base=0 or 1")));
  }
  return std::move(fixed.pairs);
}

}  // namespace dcsweep
