"""What is wrong with one stored row."""

import numpy as np

# As shares of the sizes of the terms that a number sums.
FEASIBILITY, OBJECTIVE, GAP = 1e-8, 1e-10, 1e-8


def faults_of(case, row):
    if row["status"] == "failed":
        yield f"it failed: {row['message']}"
        return
    x, region = row["points"], case.region
    value, gradient, size, sizes = case.phi(x)
    # A point is known only up to the rounding of its units, even where it is zero.
    reach = max(-region.least(sizes), -region.least(-sizes), case.phi(region.units)[2] * 1e-6)
    gap = gradient @ x - region.least(gradient)
    noise = GAP * (size + reach)

    if not region.violation(x) <= FEASIBILITY:
        yield f"the point is infeasible by {region.violation(x):.3g} of its units"
    if not abs(row["objective"] - value) <= OBJECTIVE * (size + 1e-4 * reach):
        yield f"objective is {row['objective']}, but the point gives {value}"
    if not abs(row["stationarity"] - gap) <= noise:
        yield f"stationarity is {row['stationarity']}, but the point gives {gap}"
    if row["status"] == "converged":
        yield from faults_of_convergence(row, gap - noise, size + reach)
    yield from faults_of_values(case, row, value, OBJECTIVE * case.phi(region.units)[2])


def faults_of_convergence(row, gap, size):
    tolerance = max(row["tolerance"], row["relative_tolerance"] * abs(row["objective"]))
    if row["stop_on"] == "stationarity" and gap > 1.01 * tolerance:
        yield f"it is marked converged at a stationarity of {gap:.3g}"
    # A DC gap depends on the split, which is the solver's choice. But it must not pass off a point
    # that is far from stationary without a word.
    if gap > max(0.1 * size, 10 * tolerance) and not row["message"]:
        yield f"it converged at a stationarity of {gap:.3g}, and says nothing of that"


def faults_of_values(case, row, objective, noise):
    if row["sense"] != ("max" if case.maximises else "min"):
        yield f"sense is {row['sense']}"
    answers = {"rounded_value": ("permutations", "rounded_solutions", "rounded_points"),
               "value": ("polished_permutations", "solutions", "polished_points")}
    for column, groups in answers.items():
        worth = -objective if case.maximises else objective
        if case.worth:
            worth = case.worth(max((row[group] for group in groups), key=len))
        if not np.isclose(row[column], worth, rtol=OBJECTIVE, atol=noise):
            yield f"{column} is {row[column]}, but the answer gives {worth}"
