"""The graphs that the benchmarks run on, with their known counts.

Real graphs come from the folder SBC_TEST_DATA if that is set, or from graphs/ beside it,
and otherwise through `sbc fetch`.
"""

import csv
import os
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import sbc
from sbc.common import random_bits
from sbc.common.atomic_files import replacing
from sbc.common.read_log import ReadLog
from sbc.datasets import synthetic
from sbc.datasets.cache import CacheFolder
from sbc.datasets.registry import Registry
from sbc.io import archives

HERE = Path(__file__).parent
FILES = HERE.parent / "build" / "benchmarks"

SUITE = [
    ("house", 3, 3),
    ("house", 4, 4),
    ("senate", 5, 5),
    ("astro", 3, 3),
    ("astro", 5, 5),
    ("standin-jester", 3, 3),
    ("standin-kdd", 3, 3),
    ("standin-nips@0.2", 3, 3),
]
FULL_SIZE = [
    ("standin-nips", 3, 3),
    ("standin-aol", 3, 3),
    ("standin-epinions", 3, 3),
    ("house", 5, 5),
    ("senate", 10, 10),
]
REAL_SUITE = [
    ("polis-bowling-green", 4, 4),
    ("polis-taiwan", 6, 6),
    ("un-votes", 4, 4),
    ("senate-80-110", 4, 4),
    ("jester-5k", 5, 5),
    ("asahi-survey", 8, 8),
    ("nips-part", 3, 3),
]
REAL_GRAPHS = ["senate", "house", "astro", *(name for name, _, _ in REAL_SUITE)]
# Made-up ratings: a seed, users, items, density, and the spread of each side's degrees.
RATINGS = {
    "ratings-6%": (11, 1000, 1700, 0.06, (1.0, 1.4)),
    "ratings-3%": (12, 3000, 2000, 0.03, (1.0, 1.4)),
    "ratings-1%": (13, 4000, 4000, 0.01, (1.1, 1.5)),
}
STAND_IN_COUNTS = {
    "standin-jester": 88906580566359,
    "standin-kdd": 11429636,
    "standin-nips@0.2": 177267984,
    "standin-nips": 906933532311,
    "standin-aol": 49537584,
    "standin-epinions": 71364378170070,
}


def reference_rows():
    with open(HERE / "counts.tsv") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def known_count(name, p, q):
    """None if there is no reference."""
    if (p, q) == (3, 3) and name in STAND_IN_COUNTS:
        return STAND_IN_COUNTS[name]
    rows = (r for r in reference_rows() if (r["graph"], int(r["p"]), int(r["q"])) == (name, p, q))
    return next((int(row["balanced"]) for row in rows), None)


def astro_with_fixed_signs(archive):
    """The reference counts sign AS by row number, and not by label as `sbc fetch` does."""
    with open(archive, "rb") as file:
        text = b"".join(archives.unpacked(file, ReadLog())).decode()
    rows = np.array([line.split() for line in text.splitlines() if line[0] != "%"], int)
    lots = random_bits.scramble(np.arange(len(rows), dtype=np.uint64) + np.uint64(1 << 40))
    return sbc.SignedGraph.from_edges(*rows.T, np.where(lots % np.uint64(100) < 70, 1, -1))


def is_at_hand(name):
    """Four graphs of the real suite are no datasets, and come only from the folder."""
    return "SBC_TEST_DATA" in os.environ or name in RATINGS or Registry().get(name) is not None


def real_file(name):
    if folder := os.environ.get("SBC_TEST_DATA"):
        if (dense := Path(folder).parent / "graphs" / f"{name}.tsv.xz").exists():
            return dense
        if name == "drugs":
            return Path(folder, "Dh_sign.txt")
        return Path(folder, "download.tsv.ca-AstroPh.tar.bz2" if name == "astro" else f"{name}.tsv")
    sbc.load(name)
    return CacheFolder(Registry().find(name)).source


def text_file(name, text_ids=False):
    """A size row, then rows of two ids from 0 and a sign: what the yardstick reads.

    After @, a stand-in's name may have a factor for its edges and its larger side.
    """
    path = FILES / f"{name}{'-text' if text_ids else ''}.tsv"
    if not path.exists():
        left, right, negative = _rows(name)
        frame = pd.DataFrame({"left": left, "right": right, "sign": np.where(negative, -1, 1)})
        frame = frame.sort_values(["left", "right"])
        FILES.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            if text_ids:
                frame["left"] = "user_" + frame["left"].astype(str)
                frame["right"] = "item-" + frame["right"].astype(str)
            else:
                file.write(f"{left.max() + 1}\t{right.max() + 1}\t{len(frame)}\n".encode())
            frame.to_csv(file, sep="\t", header=False, index=False)
    return path


def _ratings(seed, users, items, density, spreads):
    """Degrees with log-normal tails, and signs from harsh and mild raters."""
    random = np.random.default_rng(seed)
    pull = np.outer(
        *(random.lognormal(0, s, n) for s, n in zip(spreads, (users, items), strict=True))
    )
    scale = density / pull.mean()
    for _ in range(20):
        scale *= density / -np.expm1(-scale * pull).mean()
    left, right = np.nonzero(random.random(pull.shape) < -np.expm1(-scale * pull))
    leaning = 0.3 + random.normal(0, 0.8, users)[left] + random.normal(0, 0.9, items)[right]
    return left, right, random.logistic(size=len(left)) > leaning


def _rows(name):
    if name in RATINGS:
        return _ratings(*RATINGS[name])
    if name.startswith("standin-"):
        dataset, _, scale = name.partition("@")
        return synthetic.generate_rows(Registry().find(dataset).shape.scaled(float(scale or 1)))
    if name == "astro":
        edges = astro_with_fixed_signs(real_file(name)).to_pandas()
    else:
        edges = (
            sbc.read(real_file(name)) if "SBC_TEST_DATA" in os.environ else sbc.load(name)
        ).to_pandas()
    left, right = (_numbers_of(edges[side]) for side in ("left", "right"))
    return left, right, edges["sign"] < 0


def _numbers_of(labels):
    ids = pd.to_numeric(labels) if labels.astype(str).str.isdigit().all() else labels
    return ids.rank(method="dense").astype(int) - 1


@cache
def graph(name):
    return sbc.read(text_file(name))
