"""The three stages of VSBPP-SAT in Lalonde, Côté and Gendron, §4."""

from bpmkp.packing.answer import Stage
from bpmkp.published.packing.annealing import Annealing
from bpmkp.published.packing.flow import Flow
from bpmkp.published.packing.set_packing import SetPacking

PUBLISHED_STAGES: tuple[Stage, ...] = (Annealing(), SetPacking(), Flow())
