"""The packers that `auto` uses, cheapest stage first."""

from bpmkp.packing.backtracking import Backtracking
from bpmkp.packing.compact import Compact
from bpmkp.packing.exact_cover import ExactCover
from bpmkp.packing.exchange import ExchangeSearch
from bpmkp.packing.packer import Packer
from bpmkp.packing.rebalancing import Rebalancing
from bpmkp.packing.split import Split

QUICK = Packer((Split(), Backtracking(), Rebalancing(), ExchangeSearch()))
"""For sets that may well not fit, where no LP should be spent on finding that out."""

COMPLETE = Packer((*QUICK.stages, Compact(), ExactCover()))
