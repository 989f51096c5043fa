#include "store/upgrade/older_jobs.hpp"

#include "base/text.hpp"
#include "job/variants.hpp"

namespace dcsweep {
namespace {

/// Empty if one of them is a user's own, which only the user's program knows.
std::string signatures_in(const Entry& list) try {
  std::string lines;
  std::vector<JobVariant> known;
  for (const ListedVariant& listed : read_variants(list, known)) {
    lines += signature(known[listed.index].variant) + "\n";
  }
  return lines;
} catch (const InputError&) {
  return {};
}

}  // namespace

void upgrade_job(JobText& job) try {
  if (!job.sets.empty()) return;
  const Entry root = parse_toml(job.text, "");
  for (const Entry& table : root.require("instances", "").items()) {
    const Entry* name = table.find("name");
    const Entry* own = table.find("variants");
    job.sets.push_back(
        {std::string(name != nullptr ? name->label() : trim(table.require("family", "").text())),
         signatures_in(own != nullptr ? *own : root.require("variants", ""))});
  }
} catch (const InputError&) {
  job.sets.clear();
}

}  // namespace dcsweep
