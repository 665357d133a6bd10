"""The folder in which every job is kept after each change."""

import re
import secrets
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from bpmkp.common.errors import InputError
from bpmkp.formats.target import Target
from bpmkp.web.job import EXTENSION, Job, job_bytes, read_job

_KEY = re.compile("[0-9a-f]{16}")
_LISTED = 20


class Store:
    """Keeps jobs under keys that it makes up itself, so that a browser never names a file.

    A job belongs to the tab that has it open. Any other tab that opens it gets a copy.
    """

    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            cause = (error.strerror or "").lower()
            raise InputError(
                f"{folder}: jobs cannot be kept there: {cause}; name another with --folder"
            ) from None
        self.folder = folder
        self._tabs: dict[str, str] = {}
        self._lock = threading.Lock()

    def claim(self, key: str | None, tab: str) -> str:
        """The key under which this tab may save: the given one, unless another tab has that."""
        with self._lock:
            if not key or not _KEY.fullmatch(key) or not self.is_free_for(key, tab):
                key = secrets.token_hex(8)
            self._tabs = {other: each for other, each in self._tabs.items() if each != tab}
            self._tabs[key] = tab
            return key

    def is_free_for(self, key: str, tab: str) -> bool:
        return self._tabs.get(key, tab) == tab

    def release(self, tab: str) -> None:
        """The tab has closed, or has left its job."""
        with self._lock:
            self._tabs = {key: each for key, each in self._tabs.items() if each != tab}

    def save(self, key: str, job: Job) -> None:
        path, content = self._path(key), job_bytes(job)
        with suppress(OSError):
            if path.read_bytes() == content:
                return
        Target(str(path), (EXTENSION,)).write(content)

    def load(self, key: str) -> Job:
        try:
            return read_job(self._path(key).read_bytes(), "The job")
        except OSError:
            raise InputError("That job is no longer kept. Open its file, or start anew.") from None

    def remove(self, key: str) -> None:
        if key in self._tabs:
            raise InputError("That job is open in another tab. Close it there first.")
        self._path(key).unlink(missing_ok=True)

    def recent(self) -> list[dict[str, Any]]:
        """The key, the title and the time of the jobs that were changed last."""
        times = {}
        for path in self.folder.glob(f"*.{EXTENSION}"):
            with suppress(OSError):
                times[path.stem] = path.stat().st_mtime
        found = []
        for key in sorted(times, key=times.__getitem__, reverse=True)[:_LISTED]:
            with suppress(InputError):
                found.append({"key": key, "title": self.load(key).title, "time": times[key]})
        return found

    def _path(self, key: str) -> Path:
        if not _KEY.fullmatch(key):
            raise InputError("There is no such job. Open its file, or start anew.")
        return self.folder / f"{key}.{EXTENSION}"
