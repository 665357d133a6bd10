"""Other solvers, each in a process of its own.

OR-Tools and SCIP can clash in one process, and mknapsack needs numpy 1. So nothing that a peer's
process imports may import bpmkp, unless that peer is bpmkp itself.
"""

# The module whose `solve(data, time_limit, trace, *arguments)` answers, and those arguments.
PEERS: dict[str, tuple[str, ...]] = {
    "cp-sat": ("cp_sat",),
    "scip": ("scip",),
    "highs": ("highs",),
    "packingsolver": ("packing_solver",),
    "other-bpmkp": ("other_bpmkp",),
    "mknapsack-mtm": ("mknapsack_api", "mknapsack", "mtm"),
    "mknapsack-mthm": ("mknapsack_api", "mknapsack", "mthm"),
    "compat-mtm": ("mknapsack_api", "bpmkp.compat", "mtm"),
    "compat-mthm": ("mknapsack_api", "bpmkp.compat", "mthm"),
}

# For a peer with an environment of its own: the option that names its Python, and its content.
ENVIRONMENTS = {
    "mknapsack-mtm": ("--mknapsack-python", "mknapsack 'numpy<2'"),
    "mknapsack-mthm": ("--mknapsack-python", "mknapsack 'numpy<2'"),
    "packingsolver": ("--packingsolver-python", "packingsolver (it needs Python 3.12)"),
    "other-bpmkp": ("--bpmkp-python", "another version of bpmkp"),
}
