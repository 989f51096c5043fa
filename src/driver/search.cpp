#include "driver/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/flags.hpp"
#include "driver/attempt.hpp"
#include "driver/population.hpp"
#include "methods/watch.hpp"
#include "numeric/archive.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

constexpr std::string_view kSearchLayout = "dcsweep search 3\n";
constexpr std::string_view kLayoutWithoutFlags = "dcsweep search 2\n";

constexpr std::array kFlagsOfFunctions{flag::kNoisy, flag::kNotSmooth};

/// Of a budget, what the first run leaves for rounding and polishing, whose time is not yet known.
constexpr double kFirstReserve = 0.4;

/// Of a budget, the most that goes to filling the population: mixing few answers gains more.
constexpr double kFillingShare = 0.25;

/// Of a budget, what is kept for the best answer if refining had to be cut short.
constexpr double kLastShare = 0.08;

class Search {
 public:
  Search(const Instance& instance, const RunSettings& settings, const Control& control)
      : instance_(instance),
        discrete_(instance.discrete()),
        tactics_(discrete_ != nullptr ? discrete_->tactics() : Discrete::Tactics()),
        settings_(settings),
        control_(control),
        watch_(settings.budget, control),
        random_(settings.start_seed.value_or(settings.seed), Random::Stream::search,
                instance.dimension()),
        population_(tactics_) {}

  std::optional<Outcome> run() {
    watch_.restart();
    const RunSettings later = settings_for_later_runs();
    const RunSettings first = settings_for_first_run(later);
    if (!load_checkpoint()) start_ = named_start(instance_, first);
    while (true) {
      std::optional<Outcome> outcome = run_next(total_.starts == 0 ? first : later);
      if (!outcome) return std::nullopt;
      keep(std::move(*outcome));
      if (is_over()) break;
      start_ = next_start();
      // A run that is quick never looks at the control itself.
      watch_.look();
      if (watch_.wants_checkpoint()) save_checkpoint({});
      if (watch_.told_to_stop()) return std::nullopt;
    }
    refine_in_spare_time();
    add_remarks_on_functions();
    total_.seconds = watch_.seconds();
    // The watch does not see the runs' other threads.
    total_.cpu_seconds = std::max(total_.cpu_seconds, watch_.cpu_seconds());
    best_.total = total_;
    best_.records = std::move(records_);
    return std::move(best_);
  }

 private:
  RunSettings resolved(RunSettings run) const {
    run.variant = resolve(run.variant, instance_.info().traits, instance_.info().name);
    return run;
  }

  RunSettings settings_for_later_runs() const {
    RunSettings later = settings_;
    later.check = false;
    if (is_automatic(later.variant) && !tactics_.quick_variant.empty()) {
      later.variant = parse_variant(tactics_.quick_variant);
      if (later.stop_on == StopTest::dc_gap) later.stop_on = StopTest::own;
      later.limits.max_outer = std::min(later.limits.max_outer, tactics_.quick_iterations);
    }
    return resolved(later);
  }

  bool hurries() const {
    return is_automatic(settings_.variant) && !tactics_.hurried_start.empty() &&
           std::isfinite(settings_.budget);
  }

  RunSettings settings_for_first_run(RunSettings later) const {
    if (!hurries()) return resolved(settings_);
    later.check = settings_.check;
    if (later.start.empty() || later.start == "random") later.start = tactics_.hurried_start;
    return later;
  }

  std::vector<double> next_start() {
    if (discrete_ == nullptr) return instance_.start("random", random_());
    if (std::cmp_less(total_.starts, tactics_.population) &&
        watch_.seconds() > kFillingShare * settings_.budget) {
      population_.stop_growing();
    }
    return population_.next_start(*discrete_, random_);
  }

  std::optional<Outcome> run_next(RunSettings run) {
    if (under_way_.empty()) {
      const bool is_unknown = total_.starts == 0 && discrete_ != nullptr;
      const double left = settings_.budget - watch_.seconds();
      allowed_ = is_unknown ? (1 - kFirstReserve) * left : left - finishing_;
      began_ = watch_.seconds();
    }
    run.limits.time_limit = std::min(run.limits.time_limit, allowed_);
    const std::string checkpoint = std::exchange(under_way_, {});
    Control inner{control_.should_stop, nullptr, control_.checkpoint_seconds, checkpoint};
    if (control_.save)
      inner.save = [this](std::string bytes) { save_checkpoint(std::move(bytes)); };
    return attempt(instance_, start_, run, inner, [this](Candidate rounded) {
      const double began = watch_.seconds();
      Candidate refined =
          total_.starts == 0 && !hurries()
              ? discrete_->polish(std::move(rounded), [this] { return is_out_of_time(); })
              : refine(std::move(rounded), began + tactics_.refining_share * settings_.budget);
      refining_ = watch_.seconds() - began;
      return refined;
    });
  }

  /// It also polls the control, to which that is a step.
  bool is_out_of_time() {
    watch_.tick();
    return watch_.seconds() >= settings_.budget;
  }

  Candidate refine(Candidate candidate, double until) {
    return discrete_->refine(std::move(candidate), random_, [&] {
      const bool is_late = is_out_of_time() || watch_.seconds() >= until;
      was_cut_short_ = was_cut_short_ || is_late;
      return is_late;
    });
  }

  /// What is left of a budget that has no room for another run goes to the best answer.
  void refine_in_spare_time() {
    if (discrete_ == nullptr || best_.summary.status == Status::failed) return;
    while (total_.starts != settings_.starts && !is_out_of_time()) {
      Candidate refined = refine(best_.polished, settings_.budget);
      const double value = discrete_->value(refined);
      if (!(instance_.info().maximises ? value > best_.value : value < best_.value)) continue;
      best_.polished = std::move(refined);
      best_.value = value;
      records_.back() = {records_.back().start, watch_.seconds(), value};
    }
  }

  double cost_of(const Outcome& outcome) const {
    return instance_.info().maximises ? -outcome.value : outcome.value;
  }

  void keep(Outcome outcome) {
    const double now = watch_.seconds();
    finishing_ = now - began_ - outcome.summary.seconds - refining_;
    ++total_.starts;
    total_.iterations += outcome.summary.iterations;
    total_.lmo_calls += outcome.summary.lmo_calls;
    total_.cpu_seconds += outcome.summary.cpu_seconds;
    if (outcome.summary.status == Status::failed) {
      if (total_.starts > 1) {
        outcome.summary.message.insert(0, "start " + std::to_string(total_.starts) + ": ");
      }
      best_ = std::move(outcome);
      return;
    }
    // Only the first run checks the user's functions, and what it finds holds for every start.
    if (total_.starts == 1) keep_remarks_on_functions(outcome);
    population_.observe(outcome.polished, cost_of(outcome));
    if (total_.starts > 1 && !(cost_of(outcome) < cost_of(best_))) return;
    // That a perturbed start was already stationary tells the user nothing.
    if (total_.starts > 1 && outcome.summary.status == Status::converged && outcome.flags.empty()) {
      outcome.summary.message.clear();
    }
    records_.push_back({total_.starts, now, outcome.value});
    best_ = std::move(outcome);
  }

  void keep_remarks_on_functions(const Outcome& first) {
    for (const std::string_view word : kFlagsOfFunctions) {
      if (has_flag(first.flags, word)) add_flag(function_flags_, word);
    }
    if (!function_flags_.empty()) function_message_ = "start 1: " + first.summary.message;
  }

  void add_remarks_on_functions() {
    for (const std::string_view word : kFlagsOfFunctions) {
      if (has_flag(function_flags_, word)) {
        Remark{function_message_, word}.add_to(best_.summary.message, best_.flags);
      }
    }
  }

  /// No run is begun that would leave no time to finish it.
  bool is_over() const {
    return best_.summary.status == Status::failed || total_.starts == settings_.starts ||
           watch_.seconds() + finishing_ >=
               (was_cut_short_ ? 1 - kLastShare : 1) * settings_.budget;
  }

  void save_checkpoint(std::string under_way) {
    Archive archive;
    archive(under_way);
    transfer(archive);
    archive(best_.flags, function_flags_, function_message_);
    watch_.save(std::string(kSearchLayout) + archive.take_bytes());
  }

  bool load_checkpoint() {
    const bool has_flags = control_.resume_from.starts_with(kSearchLayout);
    if (!has_flags && !control_.resume_from.starts_with(kLayoutWithoutFlags)) return false;
    Archive archive(control_.resume_from.substr(kSearchLayout.size()));
    archive(under_way_);
    transfer(archive);
    if (has_flags) {
      archive(best_.flags, function_flags_, function_message_);
    } else if (best_.summary.message.starts_with("the point may be far from stationary")) {
      // That layout has no other record of the doubt than the words that it was written with.
      best_.flags = flag::kDoubtful;
    }
    return true;
  }

  void transfer(Archive& archive) {
    archive(watch_, random_, population_, start_, began_, allowed_, finishing_, was_cut_short_,
            total_, records_);
    Summary& run = best_.summary;
    archive(run.status, run.message, run.iterations, run.lmo_calls, run.seconds, run.cpu_seconds,
            run.objective, run.dc_gap, run.stationarity, run.trace, run.point);
    archive(best_.algorithm, best_.stop_on, best_.rounded, best_.polished, best_.rounded_value,
            best_.value);
  }

  const Instance& instance_;
  const Discrete* discrete_;
  Discrete::Tactics tactics_;
  const RunSettings& settings_;
  const Control& control_;
  Watch watch_;
  Random random_;
  Population population_;

  /// The run at hand: its start, when it began, its time limit, and a checkpoint to resume it from.
  std::vector<double> start_;
  double began_ = 0;
  double allowed_ = 0;
  std::string under_way_;
  /// What the last run took beside its iterations and its refining, which both heed the clock.
  double finishing_ = 0;
  double refining_ = 0;
  bool was_cut_short_ = false;

  /// What the first run found wrong with f or g.
  std::string function_flags_;
  std::string function_message_;

  Outcome best_;
  Outcome::Total total_;
  std::vector<Outcome::Record> records_;
};

}  // namespace

std::optional<Outcome> search(const Instance& instance, const RunSettings& settings,
                              const Control& control) {
  return Search(instance, settings, control).run();
}

}  // namespace dcsweep
