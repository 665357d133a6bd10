"""Time and memory of this process, and the machine that it runs on."""

import os
import platform
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

PACKAGES = (
    "bpmkp",
    "numpy",
    "scipy",
    "pyscipopt",
    "ortools",
    "highspy",
    "mknapsack",
    "packingsolver",
)
ROOT = Path(__file__).resolve().parent.parent


@contextmanager
def measured() -> Iterator[dict[str, Any]]:
    """Fills in the block's `seconds` and `cpu_seconds`, and the `peak_memory` in bytes.

    Only Linux can reset the peak. Elsewhere it is that of the process's whole life.
    """
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    usage: dict[str, Any] = {}
    cpu, wall = time.process_time(), time.perf_counter()
    yield usage
    usage["seconds"] = round(time.perf_counter() - wall, 6)
    usage["cpu_seconds"] = round(time.process_time() - cpu, 6)
    usage["peak_memory"] = _memory("VmHWM")


@contextmanager
def on_one_core() -> Iterator[None]:
    """On Linux, holds this thread, and those that it starts, to the core where it is now."""
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    current = int(Path("/proc/self/stat").read_text().rpartition(")")[2].split()[36])
    os.sched_setaffinity(0, {current})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def resident_memory() -> int:
    return _memory("VmRSS")


@cache
def machine() -> dict[str, Any]:
    """The hardware, and the versions of this environment."""
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    with suppress(OSError, subprocess.CalledProcessError):
        command = ["git", "describe", "--always", "--dirty"]
        spec = find_spec("bpmkp")  # another installation's may lie in another checkout
        folder = Path(spec.origin).parent if spec and spec.origin else ROOT
        commit = subprocess.check_output(command, cwd=folder, text=True, stderr=subprocess.DEVNULL)
        versions["commit"] = commit.strip()
    return {
        "cpu": _field("/proc/cpuinfo", "model name") or platform.processor() or platform.machine(),
        "cores": os.cpu_count(),
        "memory": os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": versions,
    }


def _memory(name: str) -> int:
    if kilobytes := _field("/proc/self/status", name):
        return int(kilobytes.split()[0]) * 1024
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def _field(path: str, name: str) -> str | None:
    with suppress(OSError):
        for line in Path(path).read_text().splitlines():
            if line.startswith(name):
                return line.partition(":")[2].strip()
    return None
