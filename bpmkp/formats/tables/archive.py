"""The zipped XML parts of a workbook, read as streams and within limits."""

import posixpath
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from bpmkp.formats.source import Source
from bpmkp.model.limits import MAX_UNZIPPED_BYTES, MAX_ZIP_RATIO

_SMALL_BYTES = 2**23  # an element that is held whole; below it, any compression is harmless
_CHUNK_BYTES = 2**14  # small enough that a chunk's elements stay in the processor's cache
_TAGS_PER_CELL = 6


class Archive:
    """A damaged file raises whatever `zipfile`, `zlib` or the XML parser does."""

    def __init__(self, source: Source) -> None:
        self.source, self.zip = source, zipfile.ZipFile(BytesIO(source.data))
        self.unzipped = self.values = 0

    def links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that a part refers to."""
        folder, name = posixpath.split(path)
        found = {}
        for link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), depth=1):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            found[link.attrib["Id"]] = posixpath.basename(link.attrib["Type"]), target.lstrip("/")
        return found

    def elements(self, path: str, depth: int, within: str | None = None) -> Iterator[Element]:
        """Those at a depth below the part's root, each forgotten once it has been yielded.

        With `within`, only the children of elements that have this tag.
        """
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
                for parent, finished in _pruned(top, depth + 1, is_growing=True):
                    held = 0
                    yield from finished if within in (None, local(parent.tag)) else ()
                if held > _SMALL_BYTES:
                    raise ValueError("no row is that long")
        parser.close()
        for parent, finished in _pruned(top, depth + 1, is_growing=False):
            yield from finished if within in (None, local(parent.tag)) else ()

    def count(self, values: int) -> None:
        self.values += values
        self.source.check_size(self.values)

    def _open(self, path: str) -> IO[bytes]:
        """`zipfile` never inflates a part beyond the size that it declares."""
        part = self.zip.getinfo(path)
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


def _pruned(
    parent: Element, depth: int, *, is_growing: bool
) -> Iterator[tuple[Element, list[Element]]]:
    """Take the finished elements at a depth out of a tree, whose last branch may still grow."""
    children = list(parent)
    finished = children[:-1] if is_growing else children
    del parent[: len(finished)]
    if depth == 1:
        yield from [(parent, finished)] if finished else []
    else:
        for child in children:
            yield from _pruned(child, depth - 1, is_growing=is_growing and child is children[-1])
