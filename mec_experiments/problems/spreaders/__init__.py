"""Which single nodes start the largest outbreaks?

The processes are `sir`, `si`, `sis`, `continuous_sir` and `temporal_sir`. `model`, `stepwise` and
`on_contacts` simulate spreading power, and `imprecision` and `sampled_order` hold a ranking against
it. There is no set to choose, and so no task. The best ranking is spreading power itself
(`search`), or on contacts its `forecast`.
"""

from typing import Literal

Model = Literal["sir", "si", "sis", "continuous_sir"]
USUAL_STEPS = 10

# The tables that this problem fills with a row per node, each with its columns of numbers.
NODE_TABLES = {"spreading_power": ("power", "stderr")}
