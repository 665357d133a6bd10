"""Work in processes that may die, here or on a Dask cluster: many tasks, or one instance."""

from bpmkp.batch.failure import Failure
from bpmkp.batch.run import run_batch

__all__ = ["Failure", "run_batch"]
