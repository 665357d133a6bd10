"""The packers that `auto` uses, cheapest stage first."""

from bpmkp.packing.packer import Packer
from bpmkp.packing.stages.backtracking import Backtracking
from bpmkp.packing.stages.compact import Compact
from bpmkp.packing.stages.exact_cover import ExactCover
from bpmkp.packing.stages.exchange import ExchangeSearch
from bpmkp.packing.stages.rebalancing import Rebalancing
from bpmkp.packing.stages.sampled_cover import SampledCover
from bpmkp.packing.stages.split import Split

QUICK = Packer(
    (Split(), Backtracking(), Rebalancing(), ExchangeSearch(), SampledCover()), peels=True
)
"""For sets that may well not fit, where no LP should be spent on finding that out."""

COMPLETE = Packer((*QUICK.stages, Compact(), ExactCover()), peels=True)
