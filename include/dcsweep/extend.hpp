// Your own families, regions and subsolvers. Register them, then call dcsweep::main(); jobs can
// then name them. Every function here throws InputError if the name is taken or a part is missing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "dcsweep/solver.hpp"

namespace dcsweep {

using Parameters = std::map<std::string, double>;

/// One instance. The functions own their data, and give the same result for the same argument.
struct DcFunctions {
  std::size_t dimension = 0;
  Function f;  ///< Smooth.
  Function g;
  /// A point of the region. If empty, runs start at a vertex that the seed chooses.
  std::vector<double> start;
};

struct FamilyDefinition {
  std::string name;
  std::string description;
  /// Part of every task's id: raise it when the instances change, and old results are not reused.
  int version = 1;
  /// The region, unless a job names another.
  std::string region = "simplex";
  Parameters region_parameters;
  /// For a job's `sizes`. It must give the same instance for the same arguments.
  std::function<DcFunctions(std::size_t size, std::uint64_t seed)> generate;
  /// For a job's `files`. One of the two may be empty.
  std::function<DcFunctions(const std::filesystem::path& file)> read;
};

void register_family(FamilyDefinition family);

struct RegionDefinition {
  std::string name;
  std::string description;
  /// The parameters that a job may set, with their defaults.
  Parameters parameters;
  /// Called for each run. A resumed run repeats an unbroken one only if the oracle's answer depends
  /// on nothing but the direction.
  std::function<Oracle(std::size_t dimension, const Parameters&)> make_oracle;
  /// Optional: by how much x lies outside, and 0 inside. `verify` and the option EX use it.
  std::function<double(std::span<const double> x, const Parameters&)> violation;
};

void register_region(RegionDefinition region);

/// What a subsolver sees of a convex subproblem. The point is a convex combination of atoms, and
/// the oracle has just given a vertex. Each step searches along its direction and moves the point
/// and the weights; atoms are then numbered anew.
class Subproblem {
 public:
  virtual std::span<const double> point() const = 0;
  virtual std::span<const double> gradient() const = 0;
  /// <gradient, point - vertex>
  virtual double fw_gap() const = 0;

  virtual std::span<const double> weights() const = 0;
  /// <gradient, atom> for each atom.
  virtual std::span<const double> scores() = 0;
  /// The atom of the least score, and of the greatest.
  virtual std::size_t best_atom() = 0;
  virtual std::size_t worst_atom() = 0;

  virtual void step_toward_vertex() = 0;
  virtual void step_away_from(std::size_t atom) = 0;
  virtual void step_to_vertex_from(std::size_t atom) = 0;
  virtual void step_between(std::size_t from, std::size_t to) = 0;
  /// Moves the weights along `change`, which sums to zero, at most until one of them is zero.
  virtual void step_weights(std::span<const double> change) = 0;

 protected:
  ~Subproblem() = default;
};

struct SubsolverDefinition {
  /// Letters and digits; the variant is then DCA-<name>, with the usual options.
  std::string name;
  std::string description;
  /// Takes one step that descends. It keeps no state, so that a run can be resumed at any step.
  std::function<void(Subproblem&)> step;
};

void register_subsolver(SubsolverDefinition subsolver);

}  // namespace dcsweep
