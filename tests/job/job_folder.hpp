// Job files in a folder of their own.
#pragma once

#include <set>

#include "job/job.hpp"
#include "tests/input_helpers.hpp"

namespace dcsweep::test {

struct JobFolder : ScratchFolder {
  [[nodiscard]] Job load(const std::string& text) const { return load_job(put("job.toml", text)); }

  [[nodiscard]] std::set<TaskId> ids(const std::string& text) const {
    std::set<TaskId> result;
    for (const Task& task : load(text).tasks) result.insert(task.id);
    return result;
  }

  [[nodiscard]] std::vector<std::string> instance_names(const std::string& text) const {
    std::vector<std::string> names;
    for (const JobInstance& instance : load(text).instances) names.push_back(instance.info.name);
    return names;
  }

  void refused(const std::string& text, std::initializer_list<std::string_view> parts) const {
    check_refused([&] { return load(text); }, parts);
  }
};

}  // namespace dcsweep::test
