"""`python -m mec_experiments` is `mec-sweep`."""

from mec_experiments.cli.sweep import main

main()
