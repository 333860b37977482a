"""Builds each ext/FOLDER/NAME.pyx as sbc._native.NAME, and copies the data files into the package."""

import hashlib
import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

# SBC_CHECKED=1 turns on bounds checks, for the sanitizer build.
CHECKED = os.environ.get("SBC_CHECKED") == "1"
# A check of the packaging alone can set this to -O0, which halves the build.
OPTIMIZATION = os.environ.get("SBC_OPTIMIZATION", "-O3")
EXT = Path("ext")
SOURCE_SUFFIXES = (".pyx", ".pxd", ".cpp", ".hpp")
# Fused multiply-add would let the cost model, and so the plan, differ between machines.
FLAGS = ["-std=c++17", OPTIMIZATION, "-ffp-contract=off", "-fvisibility=hidden"]
FLAGS += ["-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-g0"]


def extension(source: Path, *kernels: Path) -> Extension:
    return Extension(
        f"sbc._native.{source.stem}",
        [str(path) for path in (source, *kernels)],
        depends=[str(path) for path in sorted(EXT.rglob("*.hpp"))],
        include_dirs=[str(EXT)],
        language="c++",
        extra_compile_args=FLAGS,
        extra_link_args=["-pthread"],
    )


def stamp_with_sources(module: Extension) -> None:
    """Gives a module the digest of all native sources and flags, which is part of the build id."""
    paths = sorted(str(path) for path in EXT.rglob("*") if path.suffix in SOURCE_SUFFIXES)
    digest = hashlib.sha256(" ".join(FLAGS).encode())
    for path in paths:
        digest.update(Path(path).read_bytes())
    module.define_macros.append(("SBC_SOURCES_DIGEST", f"0x{digest.hexdigest()[:16]}ULL"))
    module.depends = paths


class BuildWithData(build_py):
    """A wheel only carries data from inside the package."""

    def run(self) -> None:
        super().run()
        data = Path(self.build_lib, "sbc", "_data")
        shutil.copytree("configs", data / "configs", dirs_exist_ok=True)
        shutil.copy("datasets.yaml", data)


# The slowest to compile goes first. Cython's own support code is compiled once, for all of them.
fast = extension(EXT / "engine/bindings/fast.pyx", *sorted(EXT.glob("engine/bindings/*.cpp")))
others = [extension(path) for path in sorted(EXT.rglob("*.pyx")) if path.stem != "fast"]
stamp_with_sources(next(each for each in others if each.name == "sbc._native.sources"))
support = Extension("sbc._native.support", ["support.c"], extra_compile_args=["-g0"])

setup(
    cmdclass={"build_py": BuildWithData},
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        [fast, *others, support],
        shared_utility_qualified_name=support.name,
        include_path=[str(EXT / "common")],
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "initializedcheck": CHECKED,
            "auto_pickle": False,
        },
    ),
)
