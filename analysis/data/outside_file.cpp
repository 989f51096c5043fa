#include "analysis/data/outside_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/data/measures.hpp"
#include "analysis/data/status_words.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "formats/text/sheet.hpp"
#include "formats/text/table.hpp"

namespace dcsweep::analysis {
namespace {

constexpr std::size_t kNoColumn = SheetRow::kAbsent;

/// The other columns of runs.csv, which may serve as such a file.
bool is_listing_column(const std::string& key) {
  static const auto own = split("host cpumodel threads reportset source", ' ');
  bool known = std::ranges::count(own, key) > 0;
  const Run any;
  for_each_column(any, [&](const char* name, const auto&) { known |= key == title_key(name); });
  return known;
}

class OutsideReader {
 public:
  OutsideReader(Sheet sheet, const std::vector<std::string>& measure_keys,
                const std::set<std::string>& setting_keys)
      : sheet_(std::move(sheet)) {
    for (std::size_t column = 0; column < sheet_.header.cells.size(); ++column) {
      const std::string key = title_key(sheet_.header.cell(column));
      if (!key.empty() && !key.starts_with("unnamed:")) unclaimed_.emplace(key, column);
    }
    instance_ = claim("instance");
    variant_ = claim("variant");
    set_ = claim("set");
    seed_ = claim("seed");
    start_seed_ = claim("start_seed");
    status_ = claim("status");
    solved_ = claim("solved");
    for (const std::string& key : measure_keys) measures_.push_back(claim(key));
    for (const std::string& key : setting_keys) {
      if (const std::size_t column = claim(key); column != kNoColumn)
        settings_.emplace(key, column);
    }
    if (std::ranges::count(measures_, kNoColumn) == std::ssize(measures_)) {
      throw InputError(fmt::format("line {} names no measure, such as seconds, iterations or value",
                                   sheet_.header.line));
    }
    sheet_.learn_decimal_mark(measures_);
  }

  [[nodiscard]] OutsideFile read() const {
    OutsideFile file;
    for (const SheetRow& row : sheet_.rows) file.runs.push_back(read_row(row));
    for (const auto& [key, column] : unclaimed_) {
      if (!is_listing_column(key)) file.unknown_columns.push_back(sheet_.header.cell(column));
    }
    return file;
  }

 private:
  std::size_t claim(std::string_view name) {
    if (unclaimed_.count(title_key(name)) > 1) {
      throw InputError(
          fmt::format("line {} has the column {} twice", sheet_.header.line, quote(name)));
    }
    const auto entry = unclaimed_.extract(title_key(name));
    return entry.empty() ? kNoColumn : entry.mapped();
  }

  /// Gives `parse` a cell that is not missing, and adds the place to its complaint.
  void read_cell(const SheetRow& row, std::size_t column, const auto& parse) const {
    if (column == kNoColumn || is_missing_cell(row.cell(column))) return;
    try {
      parse(row.cell(column));
    } catch (const InputError& error) {
      const std::string place = fmt::format("line {}", row.line);
      throw InputError(fmt::format("{}, column {}: {}", place, quote(sheet_.header.cell(column)),
                                   replace_all(error.what(), place + ": ", "")));
    }
  }

  [[nodiscard]] OutsideRun read_row(const SheetRow& row) const {
    OutsideRun run;
    run.line = row.line;
    const auto name = [&](std::size_t column) {
      std::string text = row.cell(column);
      if (replace_invalid_utf8(text) != text) {
        throw InputError(fmt::format("line {}: {} is not UTF-8; save the file as CSV UTF-8",
                                     row.line, quote(text)));
      }
      // The mark with which a report keeps a name from being a formula.
      if (text.starts_with('\'') && text.find_first_of("=+-@") == 1) text.erase(0, 1);
      return text;
    };
    run.instance = name(instance_);
    run.variant = name(variant_);
    run.set = name(set_);
    const auto seed = [](const std::string& cell) {
      return parse_seed(replace_all(cell, ",0", ".0"));
    };
    read_cell(row, seed_, [&](const std::string& cell) { run.seed = seed(cell); });
    read_cell(row, start_seed_, [&](const std::string& cell) { run.start_seed = seed(cell); });
    read_cell(row, solved_, [&](const std::string& cell) {
      const auto flag = to_sheet_number(cell);
      run.status = flag == 1.0   ? Status::converged
                   : flag == 0.0 ? Status::stalled
                                 : status_of(cell);
    });
    read_cell(row, status_, [&](const std::string& cell) { run.status = status_of(cell); });
    for (const std::size_t column : measures_) {
      const bool cost = run.measures.size() < kMetrics.size();
      double& value = run.measures.emplace_back(Run::kNone);
      read_cell(row, column, [&](const std::string& cell) {
        // A run that found nothing often has "inf", or Gurobi's 1e100 for it.
        if (run.status != Status::converged && std::abs(to_number(cell).value_or(0)) >= 1e100)
          return;
        value = sheet_.number(row, column);
        if (cost && value < 0) throw InputError(fmt::format("{} is below zero", quote(cell)));
      });
    }
    for (const auto& setting : settings_) {
      read_cell(row, setting.second,
                [&](const std::string& cell) { run.settings.emplace_back(setting.first, cell); });
    }
    return run;
  }

  Sheet sheet_;
  std::multimap<std::string, std::size_t> unclaimed_;
  std::size_t instance_, variant_, set_, seed_, start_seed_, status_, solved_;
  std::vector<std::size_t> measures_;
  std::map<std::string, std::size_t> settings_;
};

}  // namespace

OutsideFile parse_outside(std::string_view text, const std::vector<std::string>& measure_keys,
                          const std::set<std::string>& setting_keys) {
  std::optional<Sheet> sheet = find_sheet(text, [](const SheetRow& row) {
    const auto has = [&](std::string_view key) {
      return std::ranges::count(row.cells, key, title_key) > 0;
    };
    return has("instance") && has("variant");
  });
  if (!sheet)
    throw InputError(
        "expected a header with the columns instance and variant, and measures such as seconds");
  return OutsideReader(std::move(*sheet), measure_keys, setting_keys).read();
}

}  // namespace dcsweep::analysis
