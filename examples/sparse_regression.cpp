// dcsweep with one more family: sparse regression, |Ax - b|^2 / 2 + lambda (|x|_1 - |x|_2).
// With x = u - v and z = (u, v) >= 0, the l1 norm is the sum of z. So f is smooth, and
// g = lambda |x|_2 has only a subgradient at the start, z = 0.
#include <Eigen/Core>
#include <dcsweep/extend.hpp>
#include <dcsweep/main.hpp>
#include <memory>
#include <random>

namespace {

using Eigen::MatrixXd, Eigen::VectorXd;
using Input = std::span<const double>;
constexpr double kLambda = 0.1;

VectorXd x_of(Input z) {
  const auto halves = MatrixXd::Map(z.data(), std::ssize(z) / 2, 2);
  return halves.col(0) - halves.col(1);
}

/// The gradient in z of h(x) + slope * sum(z), from that of h in x.
void lift(const VectorXd& gradient, double slope, std::span<double> out) {
  VectorXd::Map(out.data(), std::ssize(out)) << slope + gradient.array(), slope - gradient.array();
}

dcsweep::DcFunctions generate(std::size_t n, std::uint64_t seed) {
  // The engine's output is the same with every compiler; that of the std:: distributions is not.
  std::mt19937_64 engine(seed);
  const auto A = std::make_shared<MatrixXd>(n / 2 + 1, n);
  for (double& entry : A->reshaped()) entry = ((engine() >> 11) * 0x1p-52 - 1) / std::sqrt(n);
  const VectorXd b = 3 * A->col(0) - 2 * A->col(n / 2) + A->col(n - 1);

  dcsweep::DcFunctions made{2 * n, {}, {}, std::vector<double>(2 * n)};
  made.f.value = [=](Input z) {
    return (*A * x_of(z) - b).squaredNorm() / 2 + kLambda * VectorXd::Map(z.data(), 2 * n).sum();
  };
  made.f.gradient = [=](Input z, auto out) {
    lift(A->transpose() * (*A * x_of(z) - b), kLambda, out);
  };
  made.g.value = [](Input z) { return kLambda * x_of(z).norm(); };
  made.g.gradient = [](Input z, auto out) { lift(kLambda * x_of(z).normalized(), 0, out); };
  return made;
}

}  // namespace

int main(int argc, char** argv) {
  dcsweep::register_family({.name = "sparse-regression",
                            .description = "least squares with an l1 minus l2 penalty",
                            .region = "unit-simplex",
                            .region_parameters = {{"radius", 10}},
                            .generate = generate,
                            .read = nullptr});
  return dcsweep::main(argc, argv);
}
