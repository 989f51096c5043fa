"""Random histories of a study, after each step of which the report and `load` must be true."""
