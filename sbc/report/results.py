"""Lines the records up: one outcome for each dataset, size and algorithm, over its repeats."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from sbc.bench import records
from sbc.bench.records import Record
from sbc.common.plain_text import printable
from sbc.common.units import show_bytes
from sbc.counting.algorithms import ALGORITHMS
from sbc.counting.passes import SizePair
from sbc.errors import plural
from sbc.report import paper

_TO_COME = ("projected", "waiting")
_STATUS_ORDER = ("ok", "timeout", "memory", "error", "unavailable", "projected")


class Variant(NamedTuple):
    algorithm: str
    threads: int

    @property
    def is_program(self) -> bool:
        return self.algorithm not in ALGORITHMS

    @property
    def title(self) -> str:
        known = ALGORITHMS.get(self.algorithm)
        title = known.title if known else self.algorithm
        return title if self.threads == 1 else f"{title}, {self.threads} threads"


class Outcome(NamedTuple):
    """Medians over the repeats that came out best. For a run that hit its time limit, `seconds` is that."""

    status: str
    seconds: float
    fastest: float
    slowest: float
    peak_bytes: float
    extra_bytes: float
    done: float
    repeats: int
    stopped_early: bool
    projected_seconds: float | None
    is_wrong: bool

    @property
    def is_measured(self) -> bool:
        return self.status != "projected" and not self.stopped_early


class Results:
    """Probes stand in for the runs that are still to be made."""

    def __init__(self, all_records: list[Record], probes: Sequence[Record] = ()) -> None:
        latest = records.current(list(map(records.with_later_keys, [*all_records, *probes])))
        self.as_recorded = [record for record in latest if record["status"] not in _TO_COME]
        self.runs = pd.DataFrame(_harmless(self.as_recorded), dtype=object)
        self.records = _harmless(_with_probes(latest, probes))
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
        self.main_sizes = paper.SIZES if paper.SIZES in self.size_pairs else self.size_pairs[0]
        order = {name: place for place, name in enumerate(ALGORITHMS)}
        self.variants = sorted(
            {Variant(record["algorithm"], record["threads"]) for record in self.records},
            key=lambda each: (each.threads, order.get(each.algorithm, len(order)), each.algorithm),
        )
        groups = self.frame.groupby(["dataset", "p", "q", "algorithm", "threads"])
        self._outcomes: dict[Any, Outcome] = {key: _outcome_of(runs) for key, runs in groups}
        finished = self.frame[(self.frame["status"] == "ok") & self.frame["program"].isna()]
        self._counts: dict[Any, set[str]] = {
            key: set(runs["count"]) for key, runs in finished.groupby(["dataset", "p", "q"])
        }

    def outcome(self, dataset: str, size_pair: SizePair, variant: Variant) -> Outcome | None:
        return self._outcomes.get((dataset, *size_pair, *variant))

    def counts(self, dataset: str, size_pair: SizePair) -> list[str]:
        """Our count, or none if no run finished, or several if they disagree."""
        return sorted(self._counts.get((dataset, *size_pair), ()))

    def sizes_run_on(self, dataset: str) -> list[SizePair]:
        """The sizes at which a dataset was really run."""
        tried = (r for r in self.records if r["dataset"] == dataset and r["graph_sha256"])
        return sorted({(record["p"], record["q"]) for record in tried})

    def paper_of(self, dataset: str) -> dict[str, Any]:
        """The paper's figures for a dataset, if it has any."""
        return self.facts[dataset].get("paper") or {}

    def is_available(self, dataset: str) -> bool:
        return bool(self.facts[dataset]["status"] != "unavailable")

    def in_paper_order(self) -> list[str]:
        """The datasets that could be had: the paper's as in its tables, and then the others."""
        places = {code: place for place, code in enumerate(paper.CODES)}
        return sorted(
            filter(self.is_available, self.datasets),
            key=lambda name: places.get(self.paper_of(name).get("code", ""), len(places)),
        )

    def code_or_label(self, dataset: str) -> str:
        """The paper's code, with our name beside it if that tells two graphs apart."""
        code = self.paper_of(dataset).get("code")
        rivals = [name for name in self.datasets if self.paper_of(name).get("code") == code]
        if code and (len(rivals) > 1 or self.facts[dataset]["source"] != dataset):
            return f"{code} ({dataset})"
        return code or self.label(dataset)

    def label(self, dataset: str) -> str:
        return dataset + (" (synthetic)" if self.facts[dataset].get("synthetic") else "")

    def conditions(self) -> list[str]:
        """A sentence for each setting under which runs were made."""
        return list(dict.fromkeys(_conditions_of(r) for r in self.records if r.get("vector_path")))

    def shortfalls(self) -> list[str]:
        """A sentence for each reason why runs have no count."""
        reasons = {
            "timeout": "Out of time (INF)",
            "skipped": "Not made, since projected at over twice the limit (INF)",
            "projected": "Still to be made",
            "memory": "Out of memory (MEM)",
            "error": "Failed (ERR)",
        }
        kinds = self.frame["status"].mask(self.frame["stopped_early"].astype(bool), "skipped")
        sentences = []
        for kind, reason in reasons.items():
            if len(runs := self.frame[kinds == kind]):
                names = ", ".join(runs["dataset"].unique())
                more = {
                    "error": f" The last said: {runs['message'].iloc[-1]}",
                    "skipped": " --confirm runs them to the limit.",
                }.get(kind, "")
                sentences.append(
                    f"{reason}: {len(runs)} of {len(self.frame)} runs, on {names}.{more}"
                )
        unchecked = [
            r
            for r in self.records
            if r["status"] == "ok" and not self.counts(r["dataset"], (r["p"], r["q"]))
        ]
        if unchecked:
            names = ", ".join(dict.fromkeys(record["algorithm"] for record in unchecked))
            sentences.append(
                "Unchecked, since none of our algorithms has the count: "
                f"{plural(len(unchecked), 'run')} of {names}. Add fast to the algorithms."
            )
        return sentences

    def missing(self) -> list[str]:
        """One sentence on the datasets that could not be had, if there are any."""
        names = [name for name in self.datasets if not self.is_available(name)]
        if not names:
            return []
        return [
            f"Unavailable: {', '.join(names)}. sbc fetch NAME downloads a dataset, or says where to "
            "get it by hand, and sbc fetch NAME --from FILE then imports it."
        ]


def _with_probes(latest: list[Record], probes: Sequence[Record]) -> list[Record]:
    """A projection also takes the place of a run that only hit a shorter limit."""
    projected = {
        records.run_key(probe): probe for probe in probes if probe["status"] == "projected"
    }

    def shown(record: Record) -> Record:
        probe = projected.get(records.run_key(record), record)
        is_at_limit = record["status"] == "timeout" and not record["stopped_early"]
        if is_at_limit and record["timeout"] < probe["timeout"]:
            return probe
        return record | {"status": "projected"} if record["status"] == "waiting" else record

    return list(map(shown, latest))


def _harmless(value: Any) -> Any:
    """The same, with control characters other than line ends spelt out."""
    if isinstance(value, dict):
        return {key: _harmless(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_harmless(each) for each in value]
    return "\n".join(map(printable, value.split("\n"))) if isinstance(value, str) else value


def _outcome_of(runs: pd.DataFrame) -> Outcome:
    is_wrong = "wrong_count" in runs and bool(runs["wrong_count"].notna().any())
    status = next(
        (s for s in _STATUS_ORDER if (runs["status"] == s).any() and not is_wrong), "error"
    )
    best = runs[runs["status"] == status]
    stopped_early = bool(best["stopped_early"].all())
    if not stopped_early:
        best = best[~best["stopped_early"].astype(bool)]
    is_at_limit = status == "timeout" and not stopped_early
    seconds = best["timeout" if is_at_limit else "count_seconds"].astype(float)
    projected = next(filter(None, best["projected_seconds"]), None)
    peak, extra, done = best[["peak_bytes", "extra_bytes", "done"]].astype(float).fillna(0).median()
    middle = seconds.fillna(0).median()
    return Outcome(
        status,
        middle,
        seconds.min(),
        seconds.max(),
        peak,
        extra,
        done,
        len(best),
        stopped_early,
        projected,
        is_wrong,
    )


def _conditions_of(record: Record) -> str:
    machine = record["machine"]
    jobs = "one run at a time" if record["jobs"] == 1 else f"{record['jobs']} jobs at once"
    return (
        f"Measured with sbc {record['version']} ({record['vector_path']}), {jobs}, on "
        f"{machine['cpu']}, {plural(machine['cores'], 'core')}, {show_bytes(machine['memory_bytes'])}, "
        f"{machine['system']}."
    )
