"""The variants that the judge runs, each with the abilities that it needs of a case or its region.

Together they must use every method, subsolver, option and line search.
"""

VARIANTS = {
    "auto": set(),
    "FW": set(),
    "BPCG": set(),
    "AFW(line_search=adaptive)": set(),
    "PCG(line_search=short-step)": {"quadratic"},
    "PG": {"projection"},
    "PDCAE": {"projection"},
    "DCA-FW-ES-BT(line_search=open-loop)": set(),
    "DCA-BPCG-WS-ES": set(),
    "DCA-AFW-WS-LAZY-EX": set(),
    "DCA-PCG-ES-ACC(split=lipschitz)": set(),
    "DCA-BCG-ES(split=none)": set(),
    "DCA-BPCG-WS-QC": {"quadratic"},
    "DCA-DICG-ES": {"away"},
    "DCA-FW-ES-FACE-EX": {"faces"},
    "DCA-FW-ES-SWAP": {"dense", "symmetry"},
    "DCA-FW-ES-BAL": {"balance"},
}


def variants_for(case):
    abilities = case.abilities | case.region.abilities
    return [name for name, needs in VARIANTS.items() if needs <= abilities]
