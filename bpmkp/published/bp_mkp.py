"""BP-MKP, the branch-and-price algorithm of Lalonde, Côté and Gendron (§3.5, §3.8).

The paper's limits in seconds are limits on steps here. A packing that runs out of them stays
pending, and is tried again with more while its value still matters.
"""

from functools import partial

from bpmkp.masters.choice.checks import Checks
from bpmkp.packing.packer import Packer
from bpmkp.presolve.reduction import reduce_instance
from bpmkp.presolve.useless import drop_useless
from bpmkp.published.masters.aggregate import AggregateMaster
from bpmkp.published.masters.apart import told_apart
from bpmkp.published.mulknap import STEPS_PER_SECOND, mulknap
from bpmkp.published.packing.backstop import Backstop
from bpmkp.published.packing.stages import PUBLISHED_STAGES
from bpmkp.recipe import Method, Options
from bpmkp.search.search import Search
from bpmkp.search.turns import take_steps
from bpmkp.tree.sorts import ITEMS
from bpmkp.tree.tree import Tree

PACKER = Packer((*PUBLISHED_STAGES, Backstop()))
REDUCTION_EFFORT = 2_000  # for each packing of the instance reduction
PACKING_EFFORT = 8_000  # for the first try at a choice
FIRST_NODES = 500  # before pending choices are tried again; nodes and effort then double


def run(search: Search, options: Options) -> None:
    if options.shortcuts:
        mulknap(search, STEPS_PER_SECOND)
        reduce = partial(reduce_instance, packer=PACKER, effort=REDUCTION_EFFORT)
        search = take_steps(search, [drop_useless, reduce])
    if not search.closed:
        _branch_and_price(told_apart(search), options)


def _branch_and_price(search: Search, options: Options) -> None:
    pricer = options.pricer or options.load(search, "pricer", "table")
    aggregate = options.load(search, "pricer", "aggregate")
    brancher = options.brancher or options.load(search, "brancher", "patterns")
    checks = Checks(search, PACKER, PACKING_EFFORT, options.constraints)
    master = AggregateMaster(search, checks, pricer, aggregate)
    tree = Tree(
        master, options.scaling, pricer, brancher, options.heuristics, node_order="best-bound"
    )
    rounds = 1
    while not search.closed:
        tree.run(FIRST_NODES * rounds)
        master.checks.retry(PACKING_EFFORT * rounds)
        tree.report_bound()
        rounds *= 2


METHOD = Method(
    "Lalonde, Côté and Gendron's branch-and-price for the MKP, as published",
    run,
    branches_on=frozenset({ITEMS}),
    takes_pricer=True,
)
