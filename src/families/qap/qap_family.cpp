// The family `qap`: quadratic assignment, generated or from a file.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/hash.hpp"
#include "families/common/file_parameters.hpp"
#include "families/family.hpp"
#include "families/qap/qap_instance.hpp"
#include "formats/sniff.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

/// As Taillard's uniform instances: symmetric, with entries from 0 to 99 and zero diagonals.
QapData generate(const InstanceSpec& spec) {
  const auto n = static_cast<std::size_t>(spec.size);
  Random random(spec.seed, Random::Stream::data, n);
  QapData data{static_cast<int>(n), std::vector<double>(n * n), std::vector<double>(n * n)};
  for (std::vector<double>* matrix : {&data.a, &data.b}) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        (*matrix)[i * n + j] = (*matrix)[j * n + i] = random.below(100);
      }
    }
  }
  return data;
}

InstanceInfo describe_generated_qap(const InstanceSpec& spec) {
  check_size(spec, 1, kMaxQapSize);
  check_parameters_apply(spec, {});
  InstanceInfo info = describe_qap(spec, spec.size);
  info.name = info.content = fmt::format("qap-{}", spec.size);
  info.seeded = true;
  info.bound = 0;
  return info;
}

/// Each entry of A meets some entry of B, at best the least or the largest.
double least_cost(const QapData& data) {
  const auto [least, most] = std::ranges::minmax(data.b);
  double cost = data.linear.empty() ? 0 : data.n * std::ranges::min(data.linear);
  for (const double entry : data.a) cost += std::min(entry * least, entry * most);
  return cost;
}

InstanceInfo describe_qap_file(const InstanceSpec& spec, const QapFile& file) {
  InstanceInfo info = describe_qap(spec, file.data.n);
  info.name = instance_name(spec.file);
  info.content = fmt::format("qap {} {}", to_string(hash_numbers(file.data.a)),
                             to_string(hash_numbers(file.data.b)));
  if (!file.data.linear.empty()) info.content += " " + to_string(hash_numbers(file.data.linear));
  info.best_known = file.best_known;
  info.bound = least_cost(file.data);
  info.warnings = file.warnings;
  return info;
}

InstanceInfo inspect_qap(const InstanceSpec& spec) {
  return spec.file.empty() ? describe_generated_qap(spec)
                           : describe_qap_file(spec, read_qap(spec.file, file_options_of(spec)));
}

std::unique_ptr<Instance> build_qap(const InstanceSpec& spec) {
  if (spec.file.empty()) {
    InstanceInfo info = describe_generated_qap(spec);
    return std::make_unique<QapInstance>(std::move(info), generate(spec));
  }
  QapFile file = read_qap(spec.file, file_options_of(spec));
  InstanceInfo info = describe_qap_file(spec, file);
  return std::make_unique<QapInstance>(std::move(info), std::move(file.data));
}

}  // namespace

Family qap_family() {
  return {{{"qap", "quadratic assignment, relaxed to the Birkhoff polytope", 0,
            with_file_parameters({}, kQapReader)},
           true,
           true},
          inspect_qap,
          build_qap,
          [](const InstanceSpec& spec, const std::filesystem::path& path) {
            write_qap(generate(spec), path);
          },
          {FileContent::qap}};
}

}  // namespace dcsweep
