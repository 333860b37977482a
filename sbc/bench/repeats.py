"""Which finished runs to make again, so that their times are known well enough to be compared."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from sbc.bench import records
from sbc.bench.intervals import ENOUGH_RUNS, seconds_of
from sbc.bench.records import Record
from sbc.bench.runs import Run

MOST_RUNS = 15
SHARE_SECONDS = 15.0
"""A run and its repeats get this long together."""

_PAPER_SHARES = 4  # for a run of the paper's Table 2, on which most verdicts rest
_TIGHT = 0.1
_START_SECONDS = 0.3  # of a run's process


def needs_another(made: Sequence[Record], share_seconds: float = SHARE_SECONDS) -> bool:
    """Whether the interval is still wide, and the share of the time holds one more run."""
    if len(made) >= MOST_RUNS or any(record["status"] != "ok" for record in made):
        return False
    spent = sum(map(cost_of, made))
    value, low, high = seconds_of(made)
    is_tight = len(made) >= ENOUGH_RUNS and max(value - low, high - value) <= _TIGHT * value
    return not is_tight and spent + spent / len(made) <= share_seconds


def cost_of(record: Record) -> float:
    seconds = record["wall_seconds"] or record["count_seconds"]
    return float(_START_SECONDS + (record["read_seconds"] or 0) + seconds)


class Repeats:
    """Hands out repeats in rounds. Rivals take turns in each, so that drift hits them alike."""

    def __init__(self, earlier: Iterable[Record]) -> None:
        self._made: dict[records.Cell, list[Record]] = {}
        self.learn(earlier)

    def learn(self, ended: Iterable[Record]) -> None:
        """A failure after a run has finished ends its repeats. One before that means nothing."""
        for record in ended:
            cell = records.cell_of(record)
            if record["status"] == "ok" or cell in self._made:
                self._made.setdefault(cell, []).append(record)

    def next_round(self, runs: Iterable[Run]) -> list[Run]:
        due = [
            run._replace(repeat=len(made) + 1, is_extra=True)
            for run in runs
            if run.may_repeat
            and (made := self._made.get(run.cell))
            and needs_another(made, SHARE_SECONDS * (_PAPER_SHARES if run.is_in_table_2 else 1))
        ]
        turns = []
        for _, group in groupby(sorted(due, key=_race_of), _race_of):
            rivals = list(group)
            first = rivals[0].repeat % len(rivals)
            turns += rivals[first:] + rivals[:first]
        return turns

    def expected_seconds(self, run: Run) -> float:
        return cost_of(self._made[run.cell][-1])


def _race_of(run: Run) -> tuple[bool, int, int, str, int]:
    return not run.is_in_table_2, run.p, run.q, run.graph.name, run.threads
