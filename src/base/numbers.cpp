#include "base/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <vector>

#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kMinute = 60;
constexpr double kHour = 3600;
constexpr double kDay = 86400;

template <class Integer>
std::optional<Integer> to_integer(std::string_view text, int base = 10) {
  Integer value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

/// Beyond 2^53 a double no longer tells which integer was meant.
std::optional<std::int64_t> to_whole(std::string_view text) {
  std::string digits(trim(text));
  std::erase(digits, '_');
  if (const auto exact = to_integer<std::int64_t>(digits)) return exact;
  const auto value = to_number(digits);
  if (!value || std::abs(*value) > 0x1p53 || *value != std::floor(*value)) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

std::optional<double> to_amount(std::string_view text) {
  const auto value = to_number(trim(text));
  return value && std::isfinite(*value) && !std::signbit(*value) ? value : std::nullopt;
}

std::optional<double> clock_seconds(std::string_view text) {
  const std::size_t dash = text.find('-');
  const bool has_days = dash != std::string_view::npos;
  const auto days = has_days ? to_amount(text.substr(0, dash)) : 0.0;
  const std::vector<std::string_view> fields = split(text.substr(has_days ? dash + 1 : 0), ':');
  if (!days || fields.size() > 3) return std::nullopt;
  double total = *days * kDay;
  double unit = has_days || fields.size() == 3 ? kHour : kMinute;
  for (const std::string_view field : fields) {
    const auto amount = to_amount(field);
    if (!amount) return std::nullopt;
    total += *amount * unit;
    unit /= 60;
  }
  return total;
}

std::optional<double> unit_seconds(std::string_view unit) {
  struct Unit {
    std::string_view names;
    double seconds;
  };
  static constexpr std::array<Unit, 5> kUnits{{{"ms msec", 1e-3},
                                               {"s sec secs second seconds", 1},
                                               {"m min mins minute minutes", kMinute},
                                               {"h hr hrs hour hours", kHour},
                                               {"d day days", kDay}}};
  for (const auto& [names, seconds] : kUnits) {
    if (std::ranges::count(split(names, ' '), unit) > 0) return seconds;
  }
  return std::nullopt;
}

std::optional<double> worded_seconds(std::string_view text) {
  double total = 0;
  while (!text.empty()) {
    const std::size_t unit_at = std::min(text.find_first_of("smhd"), text.size());
    const std::size_t end = std::min(text.find_first_of("0123456789", unit_at), text.size());
    const auto amount = to_amount(text.substr(0, unit_at));
    const auto unit = unit_seconds(trim(text.substr(unit_at, end - unit_at)));
    if (!amount || !unit) return std::nullopt;
    total += *amount * *unit;
    text.remove_prefix(end);
  }
  return total;
}

}  // namespace

std::optional<double> to_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  if (end != text.end()) {
    if (*end != 'd' && *end != 'D') return std::nullopt;
    std::string respelt(text);
    respelt[static_cast<std::size_t>(end - text.begin())] = 'e';
    return to_number(respelt);
  }
  if (error != std::errc::result_out_of_range) return value;
  const std::size_t exponent = text.find_first_of("eE");
  const bool tiny = exponent != std::string_view::npos && text[exponent + 1] == '-';
  return tiny ? 0 : std::copysign(kInfinity, text.front() == '-' ? -1 : 1);
}

bool could_be_grouped(std::string_view token, char mark) {
  if (token.starts_with('-') || token.starts_with('+')) token.remove_prefix(1);
  const std::size_t at = token.find(mark);
  return at >= 1 && at <= 3 && token.size() == at + 4 && token[0] != '0' &&
         token.find_first_not_of("0123456789", at + 1) == std::string_view::npos;
}

std::optional<double> to_sheet_number(std::string_view token) {
  if (const auto value = to_number(token)) return value;
  constexpr std::string_view kMinusSign = "\u2212";
  const bool negative = token.starts_with(kMinusSign);
  std::string respelt(token.substr(negative ? kMinusSign.size() - 1 : 0));
  if (negative) respelt.front() = '-';
  const std::size_t comma = respelt.find(',');
  if (comma != std::string::npos && !could_be_grouped(respelt, ',')) respelt[comma] = '.';
  return to_number(respelt);
}

double parse_number(std::string_view text) {
  const auto value = to_number(trim(text));
  if (value && std::isfinite(*value)) return *value;
  throw InputError(fmt::format("{} is not a finite number such as 0.5 or 1e-6", quote(text)));
}

std::int64_t parse_count(std::string_view text, std::int64_t least, std::int64_t most) {
  const auto value = to_whole(text);
  if (value && *value >= least && *value <= most) return *value;
  throw InputError(fmt::format("{} is not a whole number from {} to {}", quote(text), least, most));
}

std::uint64_t parse_seed(std::string_view text) {
  std::string digits = to_lower(trim(text));
  std::erase(digits, '_');
  const bool hex = digits.starts_with("0x");
  if (const auto seed = to_integer<std::uint64_t>(digits.substr(hex ? 2 : 0), hex ? 16 : 10)) {
    return *seed;
  }
  // Sixteen characters such as "00000000000001e5" are more likely hex without its prefix.
  const auto whole = digits.size() < 16 ? to_whole(digits) : std::nullopt;
  if (whole && *whole >= 0) return static_cast<std::uint64_t>(*whole);
  throw InputError(fmt::format(
      "{} is not a seed: write a whole number from 0 to 2^64 - 1, or hex with 0x in front",
      quote(text)));
}

double parse_duration(std::string_view text) {
  const std::string lower = to_lower(trim(text));
  if (lower == "none" || lower == "inf" || lower == "infinite" || lower == "unlimited") {
    return kInfinity;
  }
  // Here "1d2" is a day and a slip, not Fortran for 100.
  auto seconds = lower.find('d') == std::string::npos ? to_amount(lower) : std::nullopt;
  if (!seconds) seconds = worded_seconds(lower);
  if (!seconds && lower.find_first_of(":-") != std::string::npos) seconds = clock_seconds(lower);
  if (seconds && *seconds > 0) return *seconds;
  throw InputError(fmt::format(
      "{} is not a time above zero; write 90 (seconds), 10m, 1h30m, 4:00:00, 1-12:00:00 or none",
      quote(text)));
}

std::string format_duration(double seconds) {
  if (!std::isfinite(seconds)) return std::isnan(seconds) ? "unknown" : "unlimited";
  if (seconds < 9.95) return fmt::format("{:.2g} s", seconds);
  const double whole = std::round(seconds);
  const auto two_units = [whole](double large, const char* first, double small,
                                 const char* second) {
    return fmt::format("{:.0f} {} {:.0f} {}", std::floor(whole / large), first,
                       std::floor(std::fmod(whole, large) / small), second);
  };
  if (whole < kMinute) return fmt::format("{:.0f} s", whole);
  if (whole < kHour) return two_units(kMinute, "min", 1, "s");
  if (whole < kDay) return two_units(kHour, "h", kMinute, "min");
  return two_units(kDay, "d", kHour, "h");
}

std::string format_bytes(double bytes) {
  for (const char* unit : {"bytes", "KiB", "MiB", "GiB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1024;
  }
  return fmt::format("{:.1f} TiB", bytes);
}

}  // namespace dcsweep
