"""Lines the records up: one outcome for each dataset, size and algorithm, over its repeats."""

from typing import Any, NamedTuple

import pandas as pd

from sbc.bench import records
from sbc.bench.records import Record
from sbc.common.plain_text import printable
from sbc.common.units import show_bytes
from sbc.counting.algorithms import ALGORITHMS
from sbc.counting.passes import SizePair
from sbc.errors import plural

PAPER_SIZES = (3, 3)
_STATUS_ORDER = ("ok", "timeout", "memory", "error", "unavailable")


class Variant(NamedTuple):
    algorithm: str
    threads: int

    @property
    def title(self) -> str:
        known = ALGORITHMS.get(self.algorithm)
        title = known.title if known else self.algorithm
        return title if self.threads == 1 else f"{title}, {self.threads} threads"


class Outcome(NamedTuple):
    """Medians over the repeats that came out best. For a timeout, `seconds` is the limit."""

    status: str
    seconds: float
    fastest: float
    slowest: float
    peak_bytes: float
    extra_bytes: float
    done: float
    repeats: int


class Results:
    def __init__(self, all_records: list[Record]) -> None:
        self.as_recorded = records.current(all_records)
        self.records = _harmless(self.as_recorded)
        self.disagreements = records.disagreements(self.records)
        # Object columns keep counts as the strings that they are.
        self.frame = pd.DataFrame(self.records, dtype=object)
        self.facts = {record["dataset"]: record for record in self.records}
        self.datasets = sorted(
            self.facts, key=lambda name: (self.facts[name]["edges"] or 1e99, name)
        )
        self.size_pairs: list[SizePair] = sorted(
            {(record["p"], record["q"]) for record in self.records}
        )
        self.main_sizes = PAPER_SIZES if PAPER_SIZES in self.size_pairs else self.size_pairs[0]
        order = {name: place for place, name in enumerate(ALGORITHMS)}
        self.variants = sorted(
            {Variant(record["algorithm"], record["threads"]) for record in self.records},
            key=lambda each: (each.threads, order.get(each.algorithm, len(order)), each.algorithm),
        )
        groups = self.frame.groupby(["dataset", "p", "q", "algorithm", "threads"])
        self._outcomes: dict[Any, Outcome] = {key: _outcome_of(runs) for key, runs in groups}
        finished = self.frame[self.frame["status"] == "ok"]
        self._counts: dict[Any, set[str]] = {
            key: set(runs["count"]) for key, runs in finished.groupby(["dataset", "p", "q"])
        }

    def outcome(self, dataset: str, size_pair: SizePair, variant: Variant) -> Outcome | None:
        return self._outcomes.get((dataset, *size_pair, *variant))

    def counts(self, dataset: str, size_pair: SizePair) -> list[str]:
        """One count, or none if no run finished, or several if they disagree."""
        return sorted(self._counts.get((dataset, *size_pair), ()))

    def sizes_run_on(self, dataset: str) -> list[SizePair]:
        """The sizes at which a dataset was really run."""
        tried = (r for r in self.records if r["dataset"] == dataset and r["graph_sha256"])
        return sorted({(record["p"], record["q"]) for record in tried})

    def label(self, dataset: str) -> str:
        return dataset + (" (synthetic)" if self.facts[dataset].get("synthetic") else "")

    def conditions(self) -> list[str]:
        """A sentence for each setting under which runs were made."""
        return list(dict.fromkeys(_conditions_of(r) for r in self.records if r.get("vector_path")))

    def shortfalls(self) -> list[str]:
        """A sentence for each reason why runs have no count."""
        reasons = {
            "timeout": "Out of time (INF)",
            "memory": "Out of memory (MEM)",
            "error": "Failed (ERR)",
            "unavailable": "Unavailable (n/a)",
        }
        sentences = []
        for status, reason in reasons.items():
            runs = self.frame[self.frame["status"] == status]
            if len(runs):
                names = ", ".join(runs["dataset"].unique())
                why = f" The last said: {runs['message'].iloc[-1]}" if status == "error" else ""
                sentences.append(
                    f"{reason}: {len(runs)} of {len(self.frame)} runs, on {names}.{why}"
                )
        return sentences


def _harmless(value: Any) -> Any:
    """The same, with control characters other than line ends spelt out."""
    if isinstance(value, dict):
        return {key: _harmless(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_harmless(each) for each in value]
    return "\n".join(map(printable, value.split("\n"))) if isinstance(value, str) else value


def _outcome_of(runs: pd.DataFrame) -> Outcome:
    status = next((s for s in _STATUS_ORDER if (runs["status"] == s).any()), "error")
    best = runs[runs["status"] == status]
    seconds = best["timeout" if status == "timeout" else "count_seconds"].astype(float)
    peak, extra, done = best[["peak_bytes", "extra_bytes", "done"]].astype(float).fillna(0).median()
    middle = seconds.fillna(0).median()
    return Outcome(status, middle, seconds.min(), seconds.max(), peak, extra, done, len(best))


def _conditions_of(record: Record) -> str:
    machine = record["machine"]
    jobs = "one run at a time" if record["jobs"] == 1 else f"{record['jobs']} jobs at once"
    return (
        f"Measured with sbc {record['version']} ({record['vector_path']}), {jobs}, on "
        f"{machine['cpu']}, {plural(machine['cores'], 'core')}, {show_bytes(machine['memory_bytes'])}, "
        f"{machine['system']}."
    )
