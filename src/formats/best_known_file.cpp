#include "formats/best_known_file.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text/other_formats.hpp"
#include "formats/text/sheet.hpp"

namespace dcsweep {
namespace {

constexpr std::size_t kMaxTableBytes = std::size_t{64} << 20;
constexpr std::string_view kNameTitles = "instance name";
constexpr std::string_view kCostTitles = "bestknown bestknowncost bks best cost value";

Sheet find_cost_table(std::string_view text) {
  std::optional<Sheet> sheet = find_sheet(text, [](const SheetRow& row) {
    return row.find(kNameTitles) != SheetRow::kAbsent && row.find(kCostTitles) != SheetRow::kAbsent;
  });
  if (sheet) return std::move(*sheet);
  // pandas and R write an index of names under an empty title.
  sheet = find_sheet(text, [](const SheetRow& row) {
    return row.cell(0).empty() && row.find(kCostTitles) != SheetRow::kAbsent;
  });
  if (sheet && !sheet->rows.empty() && !to_number(sheet->rows[0].cell(0)) &&
      !sheet->rows[0].cell(0).empty()) {
    sheet->header.cells[0] = "instance";
    return std::move(*sheet);
  }
  sheet = find_bare_sheet(text, 2, [](const SheetRow& row) {
    const std::string cost = row.cell(1);
    return row.cells.size() == 2 && (to_sheet_number(cost) || cost.find_first_of("123456789") == 0);
  });
  if (!sheet) {
    refuse_other_format(text);
    throw InputError("expected a header with the columns instance and best_known");
  }
  sheet->header.cells = {"instance", "best_known"};
  return std::move(*sheet);
}

}  // namespace

std::vector<BestKnown> parse_best_known(std::string_view text) {
  const Sheet sheet = find_cost_table(text);
  const std::size_t instance = sheet.header.find(kNameTitles);
  const std::size_t cost = sheet.header.find(kCostTitles);
  const std::size_t size = sheet.header.find("n size");
  std::vector<BestKnown> costs;
  for (const SheetRow& row : sheet.rows) {
    if (is_missing_cell(row.cell(cost)) || row.find(kCostTitles) == cost) continue;
    if (std::isinf(to_number(row.cell(cost)).value_or(0))) continue;
    BestKnown best{row.cell(instance), sheet.number(row, cost), {}, row.line};
    if (!is_missing_cell(row.cell(size))) best.size = sheet.number(row, size);
    costs.push_back(std::move(best));
  }
  return costs;
}

std::vector<BestKnown> read_best_known(const std::filesystem::path& path) {
  return naming_file(
      path, [&] { return parse_best_known(decode_text(read_unpacked(path, kMaxTableBytes))); });
}

}  // namespace dcsweep
