"""The three stages of VSBPP-SAT in Lalonde, Côté and Gendron, §4."""

from bpmkp.packing.answer import Stage
from bpmkp.packing.published.annealing import Annealing
from bpmkp.packing.published.flow import Flow
from bpmkp.packing.published.set_packing import SetPacking

PUBLISHED_STAGES: tuple[Stage, ...] = (Annealing(), SetPacking(), Flow())
