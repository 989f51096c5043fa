#include "formats/programmes/programme_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/table.hpp"

namespace dcsweep {
namespace {

// What quadprog, Octave's qp, CVXOPT, OSQP, qpOASES, Gurobi, CPLEX, MOSEK, HiGHS, PIQP,
// NLPModels and R's solve.QP call the parts of a programme, as title_key() gives it.
constexpr std::string_view kLinearNames =
    "q f g h p c a b g0 obj objective cost colcost lin linear linearterm grad gradient dvec";
constexpr std::string_view kBoundNames =
    "lower upper lb ub lbx ubx blx bux xl xu xmin xmax lo hi lowerbound upperbound lowerbounds "
    "upperbounds collower colupper xlb xub lvar uvar";
constexpr std::string_view kSideNames =
    "b d e g h l u beq bub bin bineq ble bge ce0 ci0 lcon ucon rl ru hl hu rhs lhs bvec lba uba "
    "alb aub blc buc bl bu rowlower rowupper";
constexpr std::string_view kConstantNames = "constant const c0 objcon offset objoffset";
constexpr std::string_view kOtherNames =
    "bounds sense modelsense osense maximize maximise vtype ctype intcon integrality quadcon cones "
    "constraint constraints cons bnd";
/// Groups that hold an answer, whose multipliers go by the names of the bounds.
constexpr std::string_view kAnswerNames = "lambda result results solution sol output";

std::string own_name(const std::string& name) { return name.substr(name.rfind('/') + 1); }

bool is_named(const std::string& name, std::string_view list) {
  return std::ranges::count(split(list, ' '), title_key(own_name(name))) > 0;
}

/// The same for the last word of a name, as in "qp_q" or "model.lb".
bool ends_with_name(const std::string& name, std::string_view list) {
  return is_named(name.substr(name.find_last_of("_.") + 1), list);
}

class NameFinder {
 public:
  NameFinder(NamedArrays& arrays, const FileOptions& options)
      : arrays_(arrays), options_(options) {}

  ProgrammeNames find() && {
    find_objective();
    if (has("c") || has("d")) {
      if (!has("d")) refuse_lone_c();
      names_.c = require("c");
      names_.d = require("d");
    }
    names_.x0 = take("x0 X0");
    names_.constant = take("constant");
    names_.lower = take("lower lb");
    names_.upper = take("upper ub");
    take_pair("A_eq Aeq", "b_eq beq", names_.A_eq, names_.b_eq);
    take_pair("A_ub Aineq", "b_ub bineq", names_.A_ub, names_.b_ub);
    if (!names_.Q.empty()) find_solvers_names();
    refuse_parts_left_out();
    return std::move(names_);
  }

 private:
  /// Beside the matrix, or else at the top of the file. Empty if there is none.
  [[nodiscard]] std::string locate(std::string_view own) const {
    for (const std::string& name : {scope_ + std::string(own), std::string(own)}) {
      if (arrays_.has(name) && std::ranges::count(names_.used, name) == 0) return name;
    }
    return "";
  }

  [[nodiscard]] bool has(std::string_view own) const { return !locate(own).empty(); }

  std::string require(std::string_view own) {
    if (has(own)) return names_.used.emplace_back(locate(own));
    throw InputError(fmt::format(
        "the dataset {}{} is missing: an instance has A and B, or Q, and c only with d; a linear "
        "term is a, b or q; this file has {}",
        scope_, own, arrays_.listing()));
  }

  void refuse_lone_c() const {
    throw InputError(fmt::format(
        "the dataset {}d is missing, which goes with c; if c is the linear term, call it {}",
        scope_, names_.Q.empty() ? "a" : "q"));
  }

  /// The first of these names that the file has. MATLAB's users write [] for what a problem lacks.
  std::string take(std::string_view candidates) {
    for (const std::string_view own : split(candidates, ' ')) {
      if (!has(own)) continue;
      std::string name = require(own);
      if (std::ranges::count(arrays_.describe(name).shape, 0) == 0) return name;
    }
    return "";
  }

  void take_pair(std::string_view matrices, std::string_view vectors, std::string& matrix,
                 std::string& sides) {
    if (!matrix.empty()) return;
    matrix = take(matrices);
    sides = take(vectors);
    if (matrix.empty() == sides.empty()) return;
    const std::string lone = matrix + sides;
    arrays_.warn_once(fmt::format("{} is no constraint without {}", lone,
                                  split(matrix.empty() ? matrices : vectors, ' ')[0]));
    std::erase(names_.used, lone);
    matrix = sides = "";
  }

  /// The name of Q within `prefix`: ours, or quadprog's or CVXOPT's if a linear term is beside it.
  [[nodiscard]] std::string name_of_q(const std::string& prefix) const {
    const auto is_there = [&](const char* own) { return arrays_.has(prefix + own); };
    if (is_there("Q")) return prefix + "Q";
    if (is_there("B") || is_there("H") == is_there("P") || !(is_there("f") || is_there("q")))
      return "";
    return prefix + (is_there("H") ? "H" : "P");
  }

  [[nodiscard]] bool has_objective(const std::string& prefix) const {
    return !name_of_q(prefix).empty() || (arrays_.has(prefix + "A") && arrays_.has(prefix + "B"));
  }

  /// The top of the file if it has an objective, or else the one group or structure that has.
  void choose_scope() {
    if (has_objective("")) return;
    std::vector<std::string> groups = arrays_.names();
    std::erase_if(groups, [&](const std::string& name) { return !has_objective(name + "/"); });
    if (groups.size() > 1) {
      throw InputError(fmt::format("it holds the programmes {}; to choose one, {}",
                                   quote(fmt::to_string(fmt::join(groups, ", "))),
                                   option_advice("array=NAME")));
    }
    if (groups.size() == 1) scope_ = groups[0] + "/";
  }

  /// A file's only matrix is Q under any name, unless the file looks like part of a split.
  std::string lone_matrix() {
    if (has("a") || has("b") || has("B")) return "";
    std::vector<std::string> found = arrays_.matrices();
    std::erase_if(found, [](const std::string& name) {
      return own_name(name) == "q" || is_named(name, "aeq aub aineq");
    });
    return found.size() == 1 ? found[0] : "";
  }

  void find_objective() {
    std::string matrix = options_.array.empty() ? "" : arrays_.only_matrix(options_);
    if (matrix.empty()) {
      choose_scope();
    } else if (!arrays_.members(matrix).empty()) {
      scope_ = std::exchange(matrix, "") + "/";
    }
    if (matrix.empty()) {
      matrix = name_of_q(scope_);
      if (own_name(matrix) == "Q" && (arrays_.has(scope_ + "A") || arrays_.has(scope_ + "B"))) {
        throw InputError(
            "it holds Q as well as A or B; keep either Q and q, or A, B, a and b (constraints are "
            "called A_eq, b_eq, A_ub and b_ub)");
      }
    }
    if (matrix.empty() && scope_.empty()) {
      matrix = lone_matrix();
      if (!matrix.empty() && arrays_.names().size() > 1) {
        arrays_.warn_once(quote(matrix) + " is taken as Q");
      }
    }
    if (matrix.empty()) {
      names_.A = require("A");
      names_.B = require("B");
      names_.a = take("a");
      names_.b = take("b");
      return;
    }
    scope_ = matrix.substr(0, matrix.find('/') + 1);
    names_.Q = names_.used.emplace_back(matrix);
    names_.q = take("q");
  }

  /// A and b mean something else to each solver, so they count only with its other names.
  void find_solvers_names() {
    const std::string matrix = own_name(names_.Q);
    const bool is_quadprog = matrix == "H" && names_.q.empty() && has("f");
    // SCS and Clarabel have P, q, A and b too, but with cones, and with no G and no bounds.
    const bool is_cvxopt = matrix == "P" && (has("G") || !(names_.lower + names_.upper).empty());
    names_.is_foreign = is_quadprog || (matrix == "P" && !names_.q.empty() &&
                                        (options_.array.empty() || has("G") || has("l")));
    if (is_quadprog) {
      names_.q = take("f");
      if (has("A") && has("b")) take_pair("A", "b", names_.A_ub, names_.b_ub);
    }
    if (matrix == "P" && has("G") && has("h")) take_pair("G", "h", names_.A_ub, names_.b_ub);
    if (is_cvxopt && has("A") && has("b")) take_pair("A", "b", names_.A_eq, names_.b_eq);
    if (matrix == "P" && has("A") && has("l") && has("u")) {
      names_.A_range = take("A");
      names_.b_lower = take("l");
      names_.b_upper = take("u");
      if (names_.b_lower.empty() != names_.A_range.empty() ||
          names_.b_upper.empty() != names_.A_range.empty()) {
        throw InputError("of A, l and u, some are empty and some are not");
      }
    }
    if (matrix == "P" && names_.constant.empty() && !names_.A_range.empty())
      names_.constant = take("r");
  }

  /// Nothing for what holds no real numbers.
  std::optional<std::vector<std::size_t>> shape_of(const std::string& name) {
    try {
      return arrays_.describe(name).shape;
    } catch (const std::runtime_error&) {
      return std::nullopt;
    }
  }

  /// What the array would be to another solver, given the others that are left; or empty.
  std::string_view likely_part(const std::string& name, const std::vector<std::string>& left,
                               std::size_t n) {
    const auto shape = shape_of(name);
    if (shape && std::ranges::count(*shape, 0) > 0) return "";
    if (is_named(name, kOtherNames)) return "a part of the problem";
    if (!shape || std::ranges::count_if(*shape, [](std::size_t k) { return k > 1; }) > 1) return "";
    const std::size_t length = shape->empty() ? 1 : std::ranges::max(*shape);
    const auto has_rows_for_it = [&](const std::string& other) {
      const auto rows = other == name ? std::nullopt : shape_of(other);
      return rows && (*rows == std::vector{length, n} || *rows == std::vector{n, length} ||
                      (length == 1 && *rows == std::vector{n}));
    };
    if (is_named(name, kSideNames) && std::ranges::any_of(left, has_rows_for_it)) {
      return "the side of constraints";
    }
    if (is_named(name, kBoundNames) && (length == n || length == 1)) return "a bound";
    if (is_named(name, "l u") && length == n) return "a bound";
    if (length == n && (names_.lower + names_.upper).empty() && ends_with_name(name, kBoundNames)) {
      return "a bound";
    }
    const bool is_constant =
        is_named(name, kConstantNames) || (own_name(name) == "r" && own_name(names_.Q) == "P");
    if (is_constant && length == 1) return "a constant";
    // A matrix that the user picks out of a split, or of a linear system, leaves these behind.
    if (!options_.array.empty() && is_named(name, "a b")) return "";
    // NumPy's savez numbers the arrays that it is given without names.
    const bool stands_in = (names_.q + names_.a + names_.b).empty() &&
                           (ends_with_name(name, kLinearNames) || name.starts_with("arr_"));
    return (stands_in || is_named(name, kLinearNames)) && length == n ? "a linear term" : "";
  }

  /// What is not used at the top, beside the matrix, and in groups that hold no other programme.
  [[nodiscard]] std::vector<std::string> left_out() const {
    std::vector<std::string> left;
    for (const std::string& name : arrays_.names()) {
      const bool is_scope = name + "/" == scope_;
      if (!is_scope) left.push_back(name);
      if (!is_scope &&
          (!options_.array.empty() || has_objective(name + "/") || is_named(name, kAnswerNames))) {
        continue;
      }
      const std::vector<std::string> members = arrays_.members(name);
      left.insert(left.end(), members.begin(), members.end());
    }
    std::erase_if(left, [this](const std::string& name) {
      return std::ranges::count(names_.used, name) > 0;
    });
    return left;
  }

  void refuse_parts_left_out() {
    const std::vector<std::size_t> shape = arrays_.describe(names_.used[0]).shape;
    if (shape.size() != 2 || shape[0] != shape[1]) return;
    const std::vector<std::string> left = left_out();
    for (const std::string& name : left) {
      const std::string_view part = likely_part(name, left, shape[0]);
      if (part.empty()) continue;
      throw InputError(fmt::format(
          "{} looks like {}, but its meaning beside {} is not certain, and leaving it out would "
          "pose another problem; remove it, or write the problem as the least x'Qx / 2 + q'x + "
          "constant with lower, upper, A_eq, b_eq, A_ub and b_ub",
          quote(name), part, quote(names_.used[0])));
    }
  }

  NamedArrays& arrays_;
  const FileOptions& options_;
  /// Empty, or a group's name and a slash.
  std::string scope_;
  ProgrammeNames names_;
};

}  // namespace

ProgrammeNames find_programme_names(NamedArrays& arrays, const FileOptions& options) {
  return NameFinder(arrays, options).find();
}

bool holds_programme(const NamedArrays& arrays, const std::string& group) {
  const std::vector<std::string> members = arrays.members(group);
  return std::ranges::count_if(members, [](const std::string& name) {
           return is_named(name, kLinearNames) || is_named(name, kBoundNames) ||
                  is_named(name, "beq bub bineq constant x0");
         }) > 1;
}

}  // namespace dcsweep
