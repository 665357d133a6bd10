"""The one entrance to batches."""

import pickle
from collections.abc import Callable, Generator, Iterable
from importlib import import_module
from typing import TypeVar

from bpmkp.batch.failure import Failure
from bpmkp.batch.local import run_locally
from bpmkp.batch.worker import Limits
from bpmkp.common.errors import InputError

Task = TypeVar("Task")
Value = TypeVar("Value")


def run_batch(
    function: Callable[[Task], Value],
    tasks: Iterable[Task],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    hang_seconds: float | None = None,
    memory_limit: int | None = None,
) -> Generator[tuple[int, Value | Failure], None, None]:
    """Yield each task's index and `function(task)`, or its `Failure`, as they finish.

    The function, the tasks and the values travel by pickle, so the function must be importable
    (not in `__main__`), or a `partial` of one that is. Tasks are drawn only as they are needed.

    Ctrl-C is passed on to the running local tasks. The values that they return promptly are
    yielded, and then `KeyboardInterrupt` is raised. Closing the generator ends its processes.

    Args:
        function: What to do with a task.
        tasks: Its arguments.
        jobs: The number of local processes.
        scheduler: The address of a Dask scheduler, whose workers then run the tasks.
        hang_seconds: A task that takes longer is ended.
        memory_limit: The bytes that a task's process may allocate.

    Raises:
        InputError: If an argument is invalid, or the scheduler cannot be reached.
    """
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    limits = Limits(hang_seconds, memory_limit)
    calls = enumerate(pickle.dumps((function, task), pickle.HIGHEST_PROTOCOL) for task in tasks)
    if scheduler is None:
        return run_locally(calls, jobs, limits)
    require_dask()
    from bpmkp.batch.cluster import run_on_cluster

    return run_on_cluster(calls, scheduler, limits)


def require_dask() -> None:
    try:
        import_module("distributed")
    except ImportError:
        raise InputError('a scheduler needs Dask: pip install "dask[distributed]"') from None
