#include "cli/command.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep::cli {
namespace {

template <class Parse>
auto parsed(const Arguments& arguments, std::string_view name, Parse parse)
    -> std::optional<decltype(parse(name))> {
  if (!arguments.has(name)) return std::nullopt;
  try {
    return parse(arguments.text(name));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

}  // namespace

Arguments::Arguments(Values values, std::vector<std::string> words)
    : values_(std::move(values)), words_(std::move(words)) {}

const std::vector<std::string>& Arguments::all(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) throw std::logic_error(fmt::format("{} is not declared", name));
  return found->second;
}

std::string Arguments::text(std::string_view name) const {
  return has(name) ? all(name).back() : "";
}

std::optional<std::int64_t> Arguments::count(std::string_view name, std::int64_t least,
                                             std::int64_t most) const {
  return parsed(*this, name, [=](std::string_view text) { return parse_count(text, least, most); });
}

std::optional<double> Arguments::number(std::string_view name) const {
  return parsed(*this, name, [](std::string_view text) {
    const double value = parse_number(text);
    if (value < 0) throw InputError(quote(text) + " is below zero");
    return value;
  });
}

std::optional<double> Arguments::duration(std::string_view name) const {
  return parsed(*this, name, parse_duration);
}

std::optional<std::uint64_t> Arguments::seed(std::string_view name) const {
  return parsed(*this, name, parse_seed);
}

}  // namespace dcsweep::cli
