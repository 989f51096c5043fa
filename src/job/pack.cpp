// MessagePack, unlike JSON text, keeps infinities and paths that are not UTF-8.
#include <nlohmann/json.hpp>

#include "job/job.hpp"

namespace dcsweep {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Limits, tolerance, relative_tolerance, max_outer, max_inner,
                                   time_limit)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Value, is_text, number, text)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InstanceSpec, family, size, file, second_file, parameters,
                                   region, region_parameters)
// A worker learns the rest from the instance that it builds.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InstanceInfo, name, n, content, seeded, starts, region,
                                   maximises, answer, best_known, bytes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(JobInstance, set, spec, info, start, limits, check)

std::string pack_job(const Job& job) {
  nlohmann::json variants = nlohmann::json::array();
  for (const auto& [name, variant] : job.variants) {
    variants.push_back({{"name", name}, {"signature", signature(variant)}});
  }
  std::string bytes;
  nlohmann::json::to_msgpack(
      {{"store", job.store}, {"instances", job.instances}, {"variants", variants}}, bytes);
  return bytes;
}

Job unpack_job(std::string_view bytes) {
  const nlohmann::json packed = nlohmann::json::from_msgpack(bytes);
  Job job;
  packed.at("store").get_to(job.store);
  packed.at("instances").get_to(job.instances);
  for (const nlohmann::json& variant : packed.at("variants")) {
    job.variants.push_back({variant.at("name").get<std::string>(),
                            parse_variant(variant.at("signature").get<std::string>())});
  }
  return job;
}

}  // namespace dcsweep
