"""Open a page on which to paste tables, make a plan, adjust it and print it."""

import argparse
import os
import threading
from importlib.util import find_spec
from pathlib import Path

from bpmkp.cli.console import Exit, complain, say, warn
from bpmkp.common.errors import InputError
from bpmkp.formats.source import Source

_PACKAGES = ("starlette", "uvicorn", "msgspec", "platformdirs", "psutil", "openpyxl")
_EPILOG = """\
It prints the address to open, which holds a token that is new at each start, and runs until Ctrl-C.

examples:
  bpmkp serve
  bpmkp serve parcels.csv trucks.csv
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.usage, parser.epilog = "%(prog)s [FILE...] [options]", _EPILOG
    add = parser.add_argument
    add("files", metavar="FILE", nargs="*", help="a workbook, two tables, or a saved job")
    add("--port", metavar="N", type=int, help="default: 8741 if it is free; 0 takes any free one")
    exposing = "default: 127.0.0.1, this computer alone; any other opens it to that network"
    add("--host", metavar="ADDRESS", default="127.0.0.1", help=exposing)
    add("--no-browser", action="store_true", help="only print the address")
    add("--folder", metavar="PATH", help="where jobs are kept; default: among your user's data")
    add("--memory", metavar="MIB", type=int, default=4096, help="for each solve; default: 4096")


def run(options: argparse.Namespace) -> Exit:
    if missing := " ".join(package for package in _PACKAGES if find_spec(package) is None):
        raise InputError(f"the page needs the extra 'web'; run: pip install {missing}")
    if options.port is not None and options.port not in range(2**16):
        raise InputError(f"--port must be from 0 to 65535, not {options.port}")
    if options.memory <= 0:
        raise InputError(f"--memory must be at least 1, not {options.memory}")
    import webbrowser

    from platformdirs import user_data_path

    from bpmkp.web.bringing import brought
    from bpmkp.web.job import File
    from bpmkp.web.limits import Limits
    from bpmkp.web.server import Server

    files = [
        File(os.path.basename(each.name), each.data) for each in map(Source.load, options.files)
    ]
    given = brought(None, files) if files else None
    folder = Path(options.folder or user_data_path("bpmkp", appauthor=False) / "jobs")
    limits = Limits(memory_bytes=options.memory << 20)
    server = Server(options.host, options.port, folder, limits, given)
    if server.is_exposed:
        warn(
            f"--host {options.host} opens the page to other computers, without encryption: whoever "
            "has the address below, or sees it on the network, can read and change every kept job"
        )
    complain(f"jobs are kept in {folder}; open the address below, and end with Ctrl-C")
    say(server.address)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.answer()
    return Exit.ANSWER
