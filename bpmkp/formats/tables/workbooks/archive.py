"""The zipped XML parts of a workbook, read as streams and within limits."""

import posixpath
import zipfile
from collections.abc import Callable, Iterator, Sequence, Set
from functools import partial
from io import BytesIO
from itertools import groupby
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from bpmkp.common.limits import MAX_UNZIPPED_BYTES, MAX_ZIP_RATIO
from bpmkp.formats.source import Source

_SMALL_BYTES = 2**23  # an element that is held whole; below it, any compression is harmless
_CHUNK_BYTES = 2**14  # small enough that a chunk's elements stay in the processor's cache
_TAGS_PER_CELL = 6

Parents = tuple[Element, ...]
Wanted = Callable[[Parents, Element], bool]


class Archive:
    """The zip file of a workbook, with a count of what has been read from it.

    A damaged file raises whatever `zipfile`, `zlib` or the XML parser does.
    """

    def __init__(self, source: Source) -> None:
        self.source, self.zip = source, zipfile.ZipFile(BytesIO(source.data))
        self.unzipped = self.values = 0
        self.parts = {_key(part.filename): part for part in self.zip.infolist()}

    def links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that a part refers to."""
        folder, name = posixpath.split(path)
        found = {}
        for link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), depth=1):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            found[link.attrib["Id"]] = posixpath.basename(link.attrib["Type"]), target.lstrip("/")
        return found

    def elements(self, path: str, depth: int, within: Sequence[str] = ()) -> Iterator[Element]:
        """Those at a depth below the part's root, each forgotten once it has been yielded.

        With `within`, only the children of elements that have one of these tags.
        """
        for parents, finished in self._batches(path, lambda around, _: len(around) > depth):
            yield from finished if not within or local(parents[-1].tag) in within else ()

    def tagged(self, path: str, tags: Set[str]) -> Iterator[tuple[Parents, Element]]:
        """The outermost elements that have one of these tags, each with those around it."""
        for parents, finished in self._batches(path, lambda _, element: element.tag in tags):
            yield from ((parents, element) for element in finished)

    def _batches(self, path: str, is_wanted: Wanted) -> Iterator[tuple[Parents, list[Element]]]:
        builder = TreeBuilder()
        top = builder.start("top", {})  # gives access to the tree while it grows
        parser = XMLParser(target=builder, encoding="utf-8")
        held = 0
        with self._open(path) as part:
            while chunk := part.read(_CHUNK_BYTES):
                in_prolog = len(top) == 0
                if in_prolog and (held or b"<!DOCTYPE" in chunk or b"\0" in chunk):
                    raise ValueError("a workbook declares no entities")
                self.count(chunk.count(b"<") // _TAGS_PER_CELL)
                parser.feed(chunk)
                held += len(chunk)
                for batch in _pruned((top,), is_wanted, is_growing=True):
                    held = 0
                    yield batch
                if held > _SMALL_BYTES:
                    raise ValueError("no row is that long")
        parser.close()
        yield from _pruned((top,), is_wanted, is_growing=False)

    def count(self, values: int) -> None:
        self.values += values
        self.source.check_size(self.values)

    def _open(self, path: str) -> IO[bytes]:
        """`zipfile` never inflates a part beyond the size that it declares."""
        part = self.parts[_key(path)]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("a workbook uses no other compression")
        self.unzipped += part.file_size
        plausible = max(_SMALL_BYTES, MAX_ZIP_RATIO * len(self.source.data))
        if self.unzipped > min(MAX_UNZIPPED_BYTES, plausible):
            raise self.source.error(
                f"unpacks to more than the limit of {MAX_UNZIPPED_BYTES >> 20} MiB, "
                f"or {MAX_ZIP_RATIO} times its size; save the table as CSV"
            )
        return self.zip.open(part)


def local(name: str) -> str:
    """A tag or an attribute without its namespace."""
    return name.rpartition("}")[2]


def _key(path: str) -> str:
    """Some programs write a part's path with backslashes, or in other letter case."""
    return path.replace("\\", "/").lstrip("/").lower()


def _pruned(
    parents: Parents, is_wanted: Wanted, *, is_growing: bool
) -> Iterator[tuple[Parents, list[Element]]]:
    """Take the finished elements out of a tree, whose last branch may still grow."""
    children = list(parents[-1])
    growing = children[-1] if is_growing and children else None
    del parents[-1][: len(children) - (growing is not None)]
    for wanted, run in groupby(children, partial(is_wanted, parents)):
        if not wanted:
            for child in run:
                yield from _pruned((*parents, child), is_wanted, is_growing=child is growing)
        elif finished := [child for child in run if child is not growing]:
            yield parents, finished
