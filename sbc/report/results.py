"""Lines the records up: one outcome for each dataset, size and algorithm, over its repeats."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from sbc.bench import records
from sbc.bench.records import Record
from sbc.common.plain_text import printable
from sbc.common.units import show_bytes
from sbc.counting.algorithms import ALGORITHMS, PRINTED
from sbc.counting.passes import SizePair
from sbc.errors import plural
from sbc.report import paper
from sbc.report.outcome import Outcome, outcome_of

_TO_COME = ("projected", "waiting")


class Variant(NamedTuple):
    algorithm: str
    threads: int = 1
    is_program: bool = False

    @property
    def is_printed(self) -> bool:
        return not self.is_program and self.algorithm.endswith(PRINTED)

    @property
    def family(self) -> str:
        """The name that an algorithm as printed shares with its tuned form."""
        return self.algorithm.removesuffix(PRINTED) if self.is_printed else self.algorithm

    @property
    def title(self) -> str:
        known = None if self.is_program else ALGORITHMS.get(self.algorithm)
        title = known.title if known else self.algorithm
        return title if self.threads == 1 else f"{title}, {self.threads} threads"

    @property
    def short_title(self) -> str:
        return self._replace(algorithm=self.family).title


class Field(NamedTuple):
    """The variants that are shown together: those as printed, or all the others."""

    suffix: str
    """Of the names of its tables and figures."""
    label: str
    variants: list[Variant]

    @property
    def titles(self) -> list[str]:
        return [each.short_title if self.label else each.title for each in self.variants]

    def titled(self, title: str) -> str:
        return f"{title}, {self.label}" if self.label else title


class Results:
    """Probes stand in for the runs that are still to be made."""

    def __init__(
        self,
        all_records: list[Record],
        probes: Sequence[Record] = (),
        repeats: Sequence[Record] = (),
    ) -> None:
        latest = records.current(list(map(records.with_later_keys, [*all_records, *probes])))
        self.as_recorded = [record for record in latest if record["status"] not in _TO_COME]
        self.runs = pd.DataFrame(_harmless(self.as_recorded), dtype=object)
        self.records: list[Record] = _harmless(_with_probes(latest, probes))
        self.repeats: list[Record] = _harmless(_repeats_of(latest, repeats))
        self.disagreements = records.disagreements([*self.records, *self.repeats])
        self.facts = {record["dataset"]: record for record in self.records}
        self.datasets = sorted(
            self.facts, key=lambda name: (self.facts[name]["edges"] or 1e99, name)
        )
        self.size_pairs: list[SizePair] = sorted(
            {(record["p"], record["q"]) for record in self.records}
        )
        self.main_sizes = paper.SIZES if paper.SIZES in self.size_pairs else self.size_pairs[0]
        self.variants = sorted(set(map(_variant_of, self.records)), key=_place_of)
        more = _by_cell(self.repeats)
        self._outcomes = {
            cell: outcome_of(runs, more.get(cell, []))
            for cell, runs in _by_cell(self.records).items()
        }
        self._counts: dict[tuple[str, int, int], set[str]] = {}
        for r in (*self.records, *self.repeats):
            if r["status"] == "ok" and not r["program"]:
                self._counts.setdefault((r["dataset"], r["p"], r["q"]), set()).add(r["count"])

    def outcome(self, dataset: str, size_pair: SizePair, variant: Variant) -> Outcome | None:
        return self._outcomes.get((dataset, *size_pair, variant))

    def fields(self) -> list[Field]:
        printed = [each for each in self.variants if each.is_printed]
        others = [each for each in self.variants if not each.is_printed]
        both = Field(PRINTED, "as printed", printed), Field("", "tuned" if printed else "", others)
        return [field for field in both if field.variants]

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
        return list(dict.fromkeys(map(_conditions_of, self._measured())))

    def warnings(self) -> list[str]:
        """A sentence for each reason to doubt that the times can be compared."""
        sentences = []
        if len(builds := list(dict.fromkeys(map(_build_of, self._measured())))) > 1:
            sentences.append(
                f"This report mixes {len(builds)} builds of sbc, whose speeds may differ: "
                f"{', '.join(builds)}. To measure all runs with one, use a new --out."
            )
        finished = [each for each in self._outcomes.values() if each.status == "ok"]
        if disturbed := sum(each.is_disturbed for each in finished):
            sentences.append(
                f"Disturbed: {disturbed} of {len(finished)} times. Their runs spent much longer on "
                "the clock than on a CPU, as on a busy machine, so their intervals are wider."
            )
        return sentences

    def _measured(self) -> list[Record]:
        return [each for each in (*self.records, *self.repeats) if each.get("vector_path")]

    def shortfalls(self) -> list[str]:
        """A sentence for each reason why runs have no count."""
        reasons = {
            "timeout": "Out of time (INF)",
            "skipped": "Not made, since projected at over twice the limit (INF)",
            "projected": "Still to be made",
            "memory": "Out of memory (MEM)",
            "error": "Failed (ERR)",
        }
        sentences = []
        for kind, reason in reasons.items():
            runs = [
                r
                for r in self.records
                if ("skipped" if r["stopped_early"] else r["status"]) == kind
            ]
            if runs:
                names = ", ".join(dict.fromkeys(run["dataset"] for run in runs))
                more = {
                    "error": f" The last said: {runs[-1]['message']}",
                    "skipped": " --confirm runs them to the limit.",
                }.get(kind, "")
                sentences.append(
                    f"{reason}: {len(runs)} of {len(self.records)} runs, on {names}.{more}"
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


def _repeats_of(latest: list[Record], repeats: Sequence[Record]) -> list[Record]:
    """Those of the runs that the report shows, and not of a graph or program that has changed."""
    cells = {records.cell_of(record) for record in latest if record["status"] == "ok"}
    return records.checked([each for each in repeats if records.cell_of(each) in cells], latest)


def _variant_of(record: Record) -> Variant:
    return Variant(record["algorithm"], record["threads"], bool(record["program"]))


def _place_of(variant: Variant) -> tuple[int, bool, int, str]:
    names = [] if variant.is_program else list(ALGORITHMS)
    place = names.index(variant.algorithm) if variant.algorithm in names else len(ALGORITHMS)
    return variant.threads, variant.is_printed, place, variant.algorithm


def _by_cell(runs: list[Record]) -> dict[tuple[str, int, int, Variant], list[Record]]:
    cells: dict[tuple[str, int, int, Variant], list[Record]] = {}
    for run in runs:
        cells.setdefault((run["dataset"], run["p"], run["q"], _variant_of(run)), []).append(run)
    return cells


def _build_of(record: Record) -> str:
    return str(record["version"]) + (f" build {record['build']}" if record["build"] else "")


def _conditions_of(record: Record) -> str:
    machine = record["machine"]
    jobs = "one run at a time" if record["jobs"] == 1 else f"{record['jobs']} jobs at once"
    return (
        f"Measured with sbc {_build_of(record)} ({record['vector_path']}), {jobs}, on "
        f"{machine['cpu']}, {plural(machine['cores'], 'core')}, {show_bytes(machine['memory_bytes'])}, "
        f"{machine['system']}."
    )
