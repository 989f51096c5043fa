"""python -m dcsweep: the command line."""

from ._program import main

main()
