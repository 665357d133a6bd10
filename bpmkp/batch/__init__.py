"""Many tasks, each in a process that may die, on this machine or on a Dask cluster."""

from bpmkp.batch.failure import Failure
from bpmkp.batch.run import run_batch

__all__ = ["Failure", "run_batch"]
