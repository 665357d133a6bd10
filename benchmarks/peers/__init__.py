"""Other solvers, each in a process of its own.

OR-Tools and SCIP can clash in one process, and mknapsack needs numpy 1. So nothing that a peer's
process imports may import bpmkp, unless that peer is bpmkp's own stand-in for mknapsack.
"""

# The module whose `solve(data, time_limit, *arguments)` answers, and those arguments.
PEERS: dict[str, tuple[str, ...]] = {
    "cp-sat": ("cp_sat",),
    "scip": ("scip",),
    "highs": ("highs",),
    "mknapsack-mtm": ("mknapsack_api", "mknapsack", "mtm"),
    "mknapsack-mthm": ("mknapsack_api", "mknapsack", "mthm"),
    "compat-mtm": ("mknapsack_api", "bpmkp.compat", "mtm"),
    "compat-mthm": ("mknapsack_api", "bpmkp.compat", "mthm"),
}
