"""Measure solvers on a suite of instances, and check every answer."""

import argparse
from collections.abc import Sequence
from importlib import import_module


def declare(parser: argparse.ArgumentParser) -> None:
    """The harness has commands of its own, and reads the words after `bench` itself."""


def run(words: Sequence[str]) -> int:
    return int(import_module("bpmkp.benchmarks.cli").main(words, "bpmkp bench"))
