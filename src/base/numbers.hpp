// Numbers and durations as people type them. The locale changes nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dcsweep {

/// Decimal or scientific notation, with Fortran's "1d3" too. "nan", "inf" and values beyond a
/// double come back as non-finite numbers. Nothing if the text is no number.
std::optional<double> to_number(std::string_view text);

/// The same, or as a spreadsheet writes it: with a decimal comma or a typographic minus.
std::optional<double> to_sheet_number(std::string_view token);

/// Whether `mark` could be grouping thousands, as in "12,345" but not "0,123" or "1234,567".
bool could_be_grouped(std::string_view token, char mark);

// These throw InputError that quotes the text and says what is expected; callers add the place.

/// A finite number.
double parse_number(std::string_view text);

/// A whole number in [least, most], also written as "1e4", "10_000" or "200.0".
std::int64_t parse_count(std::string_view text, std::int64_t least, std::int64_t most);

/// Any 64-bit value, in decimal or as "0x...".
std::uint64_t parse_seed(std::string_view text);

/// Seconds, from "90", "1.5s", "10m", "1h30m", "2 days", or Slurm's "MM:SS", "HH:MM:SS" and
/// "D-HH[:MM[:SS]]". "none" and "inf" give infinity. Always above zero.
double parse_duration(std::string_view text);

/// For people: "0.42 s", "3 min 20 s", "2 d 5 h".
std::string format_duration(double seconds);

/// For people: "512 MiB".
std::string format_bytes(double bytes);

}  // namespace dcsweep
