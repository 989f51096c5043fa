// MessagePack, unlike JSON text, keeps infinities and paths that are not UTF-8.
#include <nlohmann/json.hpp>

#include "job/job.hpp"

namespace dcsweep {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Value, is_text, number, text)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Axis, key, values, swept)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Plugin, file, text)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Seeds, count, listed)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InstanceSpec, family, size, file, second_file, parameters,
                                   region, region_parameters)
// What a row says of an instance. A worker has the rest from the instance that it builds.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Traits, automatic_version)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InstanceInfo, name, n, content, seeded, starts, region, settings,
                                   versions, traits, maximises, best_known, bound)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(JobInstance, set, spec, info, grid_point)

std::string pack_job(const Job& job) {
  using nlohmann::json;
  json packed{{"store", job.store},
              {"plugins", job.plugins},
              {"swept_parameters", job.swept_parameters},
              {"swept_region_parameters", job.swept_region_parameters}};
  for (const JobSet& set : job.sets) {
    json& entry = packed["sets"].emplace_back(
        json{{"name", set.name}, {"axes", set.grid.axes()}, {"check", set.check}});
    if (set.start_seeds) entry["start_seeds"] = *set.start_seeds;
  }
  // One at a time, as a tree takes ten times the room of its bytes.
  for (const JobInstance& instance : job.instances) {
    packed["instances"].push_back(json::binary(json::to_msgpack(instance)));
  }
  for (const auto& [name, variant, swept] : job.variants) {
    packed["variants"].push_back(
        {{"name", name}, {"signature", signature(variant)}, {"swept", swept}});
  }
  std::string bytes;
  json::to_msgpack(packed, bytes);
  return bytes;
}

Job unpack_job(std::string_view bytes) {
  using nlohmann::json;
  const json packed = json::from_msgpack(bytes);
  Job job;
  packed.at("store").get_to(job.store);
  load_plugins(packed.at("plugins").get_to(job.plugins));
  job.digests = definition_digests();
  packed.at("swept_parameters").get_to(job.swept_parameters);
  packed.at("swept_region_parameters").get_to(job.swept_region_parameters);
  for (const json& entry : packed.at("sets")) {
    JobSet& set = job.sets.emplace_back();
    entry.at("name").get_to(set.name);
    entry.at("check").get_to(set.check);
    set.grid = Grid(entry.at("axes").get<std::vector<Axis>>());
    if (entry.contains("start_seeds")) set.start_seeds = entry.at("start_seeds").get<Seeds>();
  }
  for (const json& instance : packed.at("instances")) {
    json::from_msgpack(instance.get_binary()).get_to(job.instances.emplace_back());
  }
  for (const json& variant : packed.at("variants")) {
    job.variants.push_back({variant.at("name").get<std::string>(),
                            parse_variant(variant.at("signature").get<std::string>()),
                            variant.at("swept").get<Settings>()});
  }
  return job;
}

}  // namespace dcsweep
