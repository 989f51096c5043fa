#include "job/outline.hpp"

#include "base/text.hpp"
#include "base/words.hpp"
#include "job/variants.hpp"

namespace dcsweep {

JobOutline outline_job(std::string_view text) try {
  const Entry root = parse_toml(text, "");
  JobOutline outline;
  std::vector<JobVariant> known;
  for (const Entry& table : root.require("instances", "").items()) {
    JobOutline::Set& set = outline.sets.emplace_back();
    const Entry* name = table.find("name");
    set.name = name != nullptr ? name->label() : trim(table.require("family", "").text());
    set.name = to_lower(set.name);
    const Entry* own = table.find("variants");
    for (const ListedVariant& listed :
         read_variants(own != nullptr ? *own : root.require("variants", ""), known)) {
      set.variants.push_back(signature(known[listed.index].variant));
    }
  }
  return outline;
} catch (const InputError&) {
  return {};
}

}  // namespace dcsweep
