// The definitions of one kind, by name.
#pragma once

#include <algorithm>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "base/definition.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {

/// `Kind` derives from Definition. Its entries never move or go away.
template <class Kind>
class Registry {
 public:
  using Fold = std::string (*)(std::string_view);

  /// Names that `fold` makes equal are the same.
  Registry(std::string kind, std::vector<Kind> built_in, Fold fold = to_lower)
      : kind_(std::move(kind)), fold_(fold) {
    for (Kind& entry : built_in) listed_.push_back(&kept_.emplace_back(std::move(entry)));
  }

  const std::vector<const Kind*>& all() const { return listed_; }

  /// Null if there is none.
  const Kind* find(std::string_view name) const {
    auto found = std::ranges::find(listed_, name, &Kind::name);
    if (found == listed_.end()) {
      found =
          std::ranges::find(listed_, fold_(name), [&](const Kind* k) { return fold_(k->name); });
    }
    return found != listed_.end() ? *found : nullptr;
  }

  /// Throws InputError with a suggestion.
  const Kind& get(std::string_view name) const {
    if (const Kind* found = find(name)) return *found;
    throw InputError("unknown " + kind_ + " " + quote(name) + "; " + suggest(name, names()));
  }

  std::vector<std::string> names() const {
    std::vector<std::string> names;
    names.reserve(listed_.size());
    for (const Kind* entry : listed_) names.push_back(entry->name);
    return names;
  }

  /// A program that defines a name must keep working when a later release takes that name too, so
  /// a user's definition replaces a built-in one with a version. Throws InputError for any other.
  void add_users(Kind entry) {
    entry.source = Definition::Source::user;
    check_definition(entry, kind_);
    const Kind* taken = find(entry.name);
    if (taken != nullptr && (taken->source == entry.source || taken->version == 0)) {
      throw InputError("the name " + entry.name + " is taken: there already is a " + kind_ + " " +
                       taken->name);
    }
    std::erase(listed_, taken);
    listed_.push_back(&kept_.emplace_back(std::move(entry)));
  }

  /// Frees the name for another definition of the user's, as when a notebook runs a cell again.
  void forget_users(std::string_view name) {
    const Kind* taken = find(name);
    if (taken != nullptr && taken->source == Definition::Source::user) std::erase(listed_, taken);
  }

 private:
  std::string kind_;
  Fold fold_;
  std::deque<Kind> kept_;
  std::vector<const Kind*> listed_;
};

/// The Definition of one of the public header's types.
Definition users_definition(const auto& type, std::vector<Parameter> parameters) {
  if (type.version < 1) throw InputError("the version of " + type.name + " must be 1 or more");
  return {type.name, type.description, type.version, std::move(parameters)};
}

}  // namespace dcsweep
