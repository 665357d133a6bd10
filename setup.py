"""Finds the packages, and compiles the kernels in parallel. All else is in pyproject.toml."""

import gc
import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

JOBS = int(os.environ.get("BPMKP_JOBS") or min(os.cpu_count() or 1, 8))

# These are folders beside bpmkp/, which install inside it.
PLUGINS = ["bpmkp.branchers", "bpmkp.heuristics", "bpmkp.pricers"]
HARNESS = [
    *(f"bpmkp.{name}" for name in find_packages(include=["benchmarks", "benchmarks.*"])),
    "bpmkp.benchmarks.examples",
]

# Cython's support code is most of a kernel, so it is compiled once, into this module.
SHARED = "bpmkp.kernels._shared"

HEADERS = "bpmkp/kernels/common"

# Nearly every kernel includes these headers. Parsing them takes a quarter of its compilation.
PRELUDE = """\
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <ios>
#include <stdexcept>
#include <vector>
"""

# These shortcuts of Cython's save nanoseconds in a call to Python, and take long to compile.
WITHOUT_SHORTCUTS = [
    "-DCYTHON_FAST_THREAD_STATE=0",
    "-DCYTHON_UNPACK_METHODS=0",
    "-DCYTHON_USE_DICT_VERSIONS=0",
    "-DCYTHON_VECTORCALL_TPNEW=0",
]

# Half of the C++ is glue, which handles Python's objects and is in no hot loop. These find it by
# the names that Cython gives it. A function that they miss is merely optimised in full.
AT_IMPORT_OR_ERROR = (
    r"__Pyx_(AddTraceback|CppExn|Create|GetBuiltin|Import|Init|modinit|Raise)"
    r"|__pyx_(array|fatalerror|pymod|\w+_code_object)"
)
AT_EACH_CALL = r"__Pyx_|__pyx_(memoryview|pw_|tp_)"
INLINED_AT_EACH_CALL = r"__Pyx_(_?Get|_?Py|Arg|List|\w+_MEMVIEW)"
BODY_OF_DEF = r"(?ms)^static ([\w *]+ \*?__pyx_pf_[^\n]*\{$.*?^\})"

# At Python's default, Cython spends a quarter of its time looking for garbage in its syntax trees.
gc.set_threshold(200_000)


def lighten_glue(source: Path) -> None:
    """Ask GCC to optimise the glue less, and each `def` that has no loop.

    Every `cdef` function is left alone. Clang heeds only `noinline`. A second call changes nothing.
    """
    light = 'static __attribute__((optimize("O1"))) '
    code = written = source.read_text(encoding="utf-8")
    for start, names, marked in (
        ("static (?!CYTHON_INLINE)", AT_IMPORT_OR_ERROR, 'static __attribute__((optimize("O0"))) '),
        ("static (?!CYTHON_INLINE)", AT_EACH_CALL, light),
        ("static CYTHON_INLINE ", INLINED_AT_EACH_CALL, f"{light}__attribute__((noinline)) "),
    ):
        code = re.sub(rf"\n{start}(?=[\w *]+[ *]({names})\w*\()", f"\n{marked}", code)
    code = re.sub(BODY_OF_DEF, lambda it: it[0] if has_loop(it[1]) else light + it[1], code)
    if code != written:
        source.write_text(code, encoding="utf-8")


def has_loop(code: str) -> bool:
    return bool(re.search(r"\n *(for|while) \(", code))


class BuildKernels(build_ext):
    """Translates the kernels, and compiles them as suits the compiler that setuptools found."""

    def build_extensions(self) -> None:
        self.translate()
        if self.compiler.compiler_type == "msvc":
            language, tuning = ["/std:c++17", "/utf-8"], "/O2 /w"
        else:
            language, tuning = ["-std=c++17"], "-O3 -g0 -w"
            for extension in self.extensions:
                lighten_glue(Path(extension.sources[0]))
        flags = language + WITHOUT_SHORTCUTS + os.environ.get("BPMKP_FLAGS", tuning).split()
        # macOS may compile for two processors at once, which one precompiled header cannot serve.
        if sys.platform == "linux":
            flags += ["-include", self.precompiled_prelude(flags)]
        for extension in self.extensions:
            extension.extra_compile_args = flags
        # With the longest first, the cores end together.
        self.extensions.sort(key=lambda extension: -os.path.getsize(extension.sources[0]))
        super().build_extensions()

    def translate(self) -> None:
        """Write the C++. pip runs this file three times, and only the last needs it."""
        results = cythonize(
            self.extensions,
            shared_utility_qualified_name=SHARED,
            compiler_directives={"auto_pickle": False},
            nthreads=JOBS,
            quiet=True,
        )
        translated = {result.name: result for result in results}
        for extension in self.extensions:
            for field in ("sources", "depends", "include_dirs"):
                setattr(extension, field, getattr(translated[extension.name], field))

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
    own = [
        Extension(".".join(source.with_suffix("").parts), [source.as_posix()], [HEADERS])
        for source in sorted(Path("bpmkp/kernels").glob("*/*.pyx"))
    ]
    return [Extension(SHARED, ["bpmkp/kernels/_shared.cpp"]), *own]


# Where processes are spawned and not forked, each of Cython's workers imports this file.
if __name__ == "__main__":
    setup(
        packages=find_packages(include=["bpmkp", "bpmkp.*"]) + PLUGINS + HARNESS,
        ext_modules=kernels(),
        cmdclass={"build_ext": BuildKernels},
        options={"build_ext": {"parallel": JOBS}},
    )
