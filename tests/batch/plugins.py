"""Plug-ins that do one thing in the caller and another in a worker, to fix the order of events."""

import os
import time

import bpmkp
from tests.batch.tasks import has_ended

INSTANCE = bpmkp.generate("fk", items=14, knapsacks=4, correlation="weak", seed=3)


class Idler(bpmkp.Heuristic):
    """The caller only checks its deadline, so that all answers come from workers."""

    def __init__(self, folder):
        self.folder, self.caller = folder, os.getpid()

    @property
    def workers(self):
        """The processes that have signed in."""
        return [int(path.stem) for path in self.folder.glob("*.worker")]

    @property
    def have_ended(self):
        return bool(self.workers) and all(map(has_ended, self.workers))

    def find(self, instance):
        if os.getpid() == self.caller:
            return self.in_caller()
        (self.folder / f"{os.getpid()}.worker").touch()
        return self.in_worker()

    def in_caller(self):
        self.wait(lambda: False)

    def in_worker(self):
        return None

    def wait(self, condition):
        while not condition():
            self.deadline.check()
            time.sleep(0.01)


class Donor(Idler):
    """A worker gives the first item in the first knapsack as a solution, and then idles too."""

    def in_worker(self):
        return [[0], [], [], []]

    def run(self, search):
        super().run(search)
        self.wait(lambda: False)
