"""A file that is written whole or not at all."""

import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress

from bpmkp.common.errors import InputError
from bpmkp.formats.source import extension


class Target:
    """A file to write. Its path is checked at once, so that no solve is wasted on a bad one."""

    def __init__(self, path: str, formats: Collection[str], inputs: Iterable[str] = ()) -> None:
        self.name, self.path, self.format = path, os.path.realpath(path), extension(path)
        if self.format not in formats:
            endings = ", ".join(f".{format}" for format in formats)
            raise InputError(f"{path}: the name must end in one of {endings}")
        if not os.path.isdir(os.path.dirname(self.path)):
            raise InputError(f"{path}: its folder does not exist; create it first")
        if os.path.exists(self.path):
            self._check_replaceable(inputs)
        with self.writing():
            self._write_draft(b"", keep=False)

    def write(self, content: bytes) -> None:
        with self.writing():
            self._write_draft(content, keep=True)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Meanwhile a fault of the disk is a refusal that names this file.

        Making the content can meet one too, since libraries keep temporary files and caches.
        """
        try:
            yield
        except OSError as error:
            cause = error.strerror or str(error)
            cause = cause[:1].lower() + cause[1:]
            raise InputError(f"{self.name}: cannot be written: {cause}") from None

    def _check_replaceable(self, inputs: Iterable[str]) -> None:
        for other in inputs:
            with suppress(OSError):
                if os.path.samestat(os.stat(self.path), os.stat(0 if other == "-" else other)):
                    raise InputError(f"{self.name}: is an input; choose another name to write to")
        if not os.path.isfile(self.path) or not os.access(self.path, os.W_OK):
            raise InputError(f"{self.name}: is not a file that may be written; choose another name")

    def _write_draft(self, content: bytes, *, keep: bool) -> None:
        draft = os.path.join(os.path.dirname(self.path), f".bpmkp-{os.urandom(8).hex()}")
        try:
            with suppress(FileNotFoundError):
                os.stat(self.path)  # fails for a name that the file system cannot hold
            with open(draft, "xb") as file:
                with suppress(FileNotFoundError):
                    shutil.copymode(self.path, draft)
                file.write(content)
            if keep:
                os.replace(draft, self.path)
        finally:
            with suppress(OSError):
                os.remove(draft)
