"""The commands."""

from mec_experiments.child_process import collect_rarely
from mec_experiments.cli.last_words import set_up_output

# Both come before a command's imports.
set_up_output()
collect_rarely()
