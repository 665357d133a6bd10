"""The three stages of VSBPP-SAT in Lalonde, Côté and Gendron, §4."""

from bpmkp.packing.annealing import Annealing
from bpmkp.packing.answer import Stage
from bpmkp.packing.flow import Flow
from bpmkp.packing.set_packing import SetPacking

PUBLISHED_STAGES: tuple[Stage, ...] = (Annealing(), SetPacking(), Flow())
