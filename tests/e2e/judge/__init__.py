"""A judge of stored answers that shares no code with the solver.

NumPy, SciPy and HiGHS recompute each answer's feasibility, objective and gap from the data as they
were written. Whatever `dcsweep list` names needs an entry here, or test_judge.py fails:

    a region                      a function under @region in regions.py or polytopes.py
    a family                      a function under @family in families.py
    a method, subsolver, option   a line of VARIANTS in variants.py
    or line search

Each function gets a seeded generator, and should draw hard data with it: mixed units, repeated
eigenvalues, ties and rounding dust. JUDGE_SEEDS=N runs the suite's judge on N seeds.
"""

from . import polytopes  # noqa: F401 (it registers its regions)
from .families import FAMILIES
from .regions import REGIONS
from .sweep import judged_rows
from .variants import VARIANTS

__all__ = ["FAMILIES", "REGIONS", "VARIANTS", "judged_rows"]
