// Methods that a program defines.
#include <stdexcept>
#include <utility>

#include "dcsweep/define.hpp"
#include "methods/method.hpp"
#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

class UserMethod final : public Method, public Iterate {
 public:
  UserMethod(RunContext& run, const decltype(MethodType::step)& step)
      : run_(run),
        step_(step),
        f_(run.instance.f()),
        g_(run.instance.g()),
        parameters_(complete(*run.variant.method, "method", run.variant.parameters)) {}

  std::optional<Advance> iterate() override {
    if (!run_.pause()) return std::nullopt;
    step_(*this);
    return Advance{objective()};
  }

  std::int64_t lmo_calls() const override { return lmo_calls_; }

  void transfer(Archive& archive) override {
    std::vector<std::string> names;
    for (const auto& entry : memory_) names.push_back(entry.first);
    archive(lmo_calls_, names);
    for (const std::string& name : names) archive(memory_[name]);
  }

  ConstSpan point() const override { return run_.objective.point(); }
  double objective() const override { return run_.objective.value(); }
  ConstSpan gradient() const override { return run_.objective.gradient(); }
  const Function& f() const override { return f_; }
  const Function& g() const override { return g_; }
  std::int64_t iteration() const override { return run_.iteration; }
  const Settings& parameters() const override { return parameters_; }
  Arrays& memory() override { return memory_; }

  double change_to(ConstSpan y) override {
    check(y, "change_to");
    std::vector<double> d(y.begin(), y.end());
    add_scaled(-1, point(), d);
    return run_.objective.ray(d)(1);
  }

  std::vector<double> vertex(ConstSpan direction) override {
    check(direction, "vertex");
    ++lmo_calls_;
    run_.region.minimize(direction, vertex_);
    if (!is_finite(vertex_.value)) {
      throw std::runtime_error("the oracle gave a vertex with a non-finite value");
    }
    return to_dense(vertex_, direction.size());
  }

  void project(Span y) override {
    check(y, "project");
    if (!run_.region.abilities().project) throw std::runtime_error("the region has no projection");
    run_.region.abilities().project(y);
  }

  void move_to(ConstSpan y) override {
    check(y, "move_to");
    run_.objective.move_to(y);
  }

 private:
  void check(ConstSpan x, const std::string& call) const {
    const std::string place = run_.variant.method->name + " gave " + call;
    if (x.size() != point().size()) {
      throw std::runtime_error(place + " " + std::to_string(x.size()) + " entries, for dimension " +
                               std::to_string(point().size()));
    }
    if (!is_finite(x)) {
      throw std::runtime_error(place + " an entry that is not finite");
    }
  }

  RunContext& run_;
  const decltype(MethodType::step)& step_;
  Function f_;
  Function g_;
  Settings parameters_;
  Arrays memory_;
  std::int64_t lmo_calls_ = 0;
  Atom vertex_;
};

}  // namespace

void define_method(MethodType method) {
  method.name = checked_word_of_name(method.name, "method");
  if (!method.step) throw InputError("the method " + method.name + " needs a step");
  MethodKind kind{{users_definition(method, method.parameters)},
                  [step = std::move(method.step)](RunContext& run) -> std::unique_ptr<Method> {
                    return std::make_unique<UserMethod>(run, step);
                  }};
  if (method.projects) kind.lack = lacks_projection;
  methods().add_users(std::move(kind));
}

}  // namespace dcsweep
