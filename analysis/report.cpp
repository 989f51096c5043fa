#include "analysis/report.hpp"

#include <fmt/core.h>

#include "analysis/escape.hpp"
#include "analysis/means.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {

ReportSummary write_report(const ReportOptions& options) {
  const Dataset data = load_dataset(options.stores);
  const std::vector<Comparison> comparisons = compare(data);
  ReportSummary summary{"", data.warnings};
  const std::filesystem::path folder = options.folder / "tables";
  std::filesystem::create_directories(folder);
  for (const Comparison& comparison : comparisons) {
    const Means means = compute_means(comparison, options.shift);
    const Table table = means_table(means);
    write_file(folder / (comparison.stem + ".csv"), to_csv(means_data(means, means.by_size)));
    write_file(folder / (comparison.stem + ".md"), to_markdown(table));
    write_file(folder / (comparison.stem + ".tex"), means_latex(means));
    if (&comparison == &comparisons.back()) break;
    const std::string title = one_line(comparison.title);
    summary.text += fmt::format("{}: shifted geometric means (shift {}; * is best)\n{}\n", title,
                                options.shift, to_terminal(table));
    for (const std::string& note : caveats(comparison)) {
      summary.warnings.push_back(fmt::format("{}: {}", title, note));
    }
  }
  return summary;
}

}  // namespace dcsweep::analysis
