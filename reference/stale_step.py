#!/usr/bin/python3
"""What DCA-BPCG-WS costs if its line search keeps the last step unless f's computed value falls.

Near the tolerance a step gains less than the rounding of f, so the stale step is taken again and
again. Prints geometric means of the LMO calls on generated `quadratic` instances.
"""
import argparse
from statistics import geometric_mean

from dense_dca import Line, dca, exact_step, generated


class KeepsStaleStep:
    def __init__(self) -> None:
        self.last = 1.0

    def __call__(self, line: Line) -> float:
        stale, exact = min(self.last, line.longest), exact_step(line)
        self.last = exact if line.value(exact) < line.value(stale) else stale
        return self.last


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[100, 200])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--variant", default="DCA-BPCG-WS")
    arguments = parser.parse_args()
    print("| n | exact step | stale step |\n|--:|--:|--:|")
    for n in arguments.sizes:
        problems = [generated("quadratic", n, seed + 1) for seed in range(arguments.seeds)]
        exact = [dca(p, arguments.variant)["lmo_calls"] for p in problems]
        stale = [dca(p, arguments.variant, search=KeepsStaleStep())["lmo_calls"] for p in problems]
        print(f"| {n} | {geometric_mean(exact):,.0f} | {geometric_mean(stale):,.0f} |", flush=True)


if __name__ == "__main__":
    main()
