"""Finds the packages, and compiles the kernels in parallel. All else is in pyproject.toml."""

import gc
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

JOBS = int(os.environ.get("BPMKP_JOBS") or min(os.cpu_count() or 1, 8))

# These are folders beside bpmkp/, which install inside it.
PLUGINS = ["bpmkp.branchers", "bpmkp.heuristics", "bpmkp.pricers"]

# Cython's support code is most of a kernel, so it is compiled once, into this module.
SHARED = "bpmkp.kernels._shared"

# Nearly every kernel includes these headers. Parsing them takes a quarter of its compilation.
PRELUDE = """\
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <ios>
#include <mutex>
#include <stdexcept>
#include <vector>
"""

# At Python's default, Cython spends a quarter of its time looking for garbage in its syntax trees.
gc.set_threshold(200_000)


class BuildKernels(build_ext):
    """Gives the kernels the flags of the compiler that setuptools has found."""

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "msvc":
            language, tuning = ["/std:c++17", "/utf-8"], "/O2 /w"
        else:
            language, tuning = ["-std=c++17"], "-O3 -g0 -w"
        flags = language + os.environ.get("BPMKP_FLAGS", tuning).split()
        # macOS may compile for two processors at once, which one precompiled header cannot serve.
        if sys.platform == "linux":
            flags += ["-include", self.precompiled_prelude(flags)]
        for extension in self.extensions:
            extension.extra_compile_args = flags
        super().build_extensions()

    def precompiled_prelude(self, flags: list[str]) -> str:
        """The path of a header, beside which GCC and Clang find its compiled form."""
        header = Path(self.build_temp, "prelude.cpp")
        header.parent.mkdir(parents=True, exist_ok=True)
        header.write_text(PRELUDE)
        (compiled,) = self.compiler.compile(
            [str(header)], self.build_temp, extra_preargs=["-x", "c++-header"], extra_postargs=flags
        )
        os.replace(compiled, f"{header}.gch")
        return str(header)


def kernels() -> list[Extension]:
    return cythonize(
        [
            Extension(SHARED, ["bpmkp/kernels/_shared.cpp"]),
            Extension("*", ["bpmkp/kernels/*.pyx"]),
        ],
        shared_utility_qualified_name=SHARED,
        compiler_directives={"auto_pickle": False},
        nthreads=JOBS,
        quiet=True,
    )


# Where processes are spawned and not forked, each of Cython's workers imports this file.
if __name__ == "__main__":
    setup(
        packages=find_packages(include=["bpmkp", "bpmkp.*"]) + PLUGINS,
        ext_modules=kernels(),
        cmdclass={"build_ext": BuildKernels},
        options={"build_ext": {"parallel": JOBS}},
    )
