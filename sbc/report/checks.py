"""What each dataset, or each series of runs, says about one of the paper's claims.

A finding for a claim and one against it need the same margin. "More" means more by a tenth, and
"the same" means within a factor of two, wherever in their intervals the figures lie.
"""

from collections.abc import Iterator
from enum import IntEnum
from itertools import combinations, groupby, product
from math import inf
from statistics import fmean
from typing import NamedTuple

from sbc.bench.intervals import MARGIN, MEMORY_MARGIN_BYTES, Interval, mean_of
from sbc.counting.passes import SizePair
from sbc.report import paper
from sbc.report.digits import bare, with_uncertainty
from sbc.report.outcome import Outcome
from sbc.report.results import Results, Variant

SAME = 2.0
_AS_A_BOUND = ", with a projection as a lower bound"
_PLUS = {"time": 0.0, "memory": MEMORY_MARGIN_BYTES}


class Stance(IntEnum):
    """Where several comparisons make one finding, the first of these that occurs decides it."""

    AGAINST = 0
    UNCLEAR = 1
    """The figures are too uncertain to rule out that they are against the claim."""
    OPEN = 2
    """A run that it needs has not finished."""
    TIE = 3
    """The figures are not against the claim, but too alike to be for it."""
    FOR = 4


class Finding(NamedTuple):
    codes: tuple[str, ...]
    stance: Stance
    text: str


class _Figure(NamedTuple):
    interval: Interval
    is_projected: bool
    title: str


class _Comparison(NamedTuple):
    stance: Stance
    text: str
    uses_projection: bool = False


def _needs_more(more: _Figure, less: _Figure, measure: str) -> _Comparison:
    """A projection's middle figure never gives a stance, but it can cast doubt on one."""
    a, b, plus = more.interval, less.interval, _PLUS[measure]
    if a.exceeds(b, MARGIN, plus):
        return _Comparison(Stance.FOR, "", more.is_projected)
    if b.exceeds(a, MARGIN, plus):
        text = f"{less.title} needs more than {more.title}"
        return _Comparison(Stance.AGAINST, text, less.is_projected)
    if not b.may_exceed(a, MARGIN, plus):
        text = f"{less.title} needs no more than {more.title}, but not clearly less"
        return _Comparison(Stance.OPEN if a.is_bound else Stance.TIE, text)
    if (a.is_bound or b.is_bound) and b.value <= MARGIN * a.value + plus:
        return _Comparison(Stance.OPEN, "")
    return _Comparison(Stance.UNCLEAR, f"{less.title} and {more.title} cannot be told apart")


def _same_as(ours: Interval, theirs: float) -> Stance:
    if theirs / SAME <= ours.low and ours.high <= theirs * SAME:
        return Stance.FOR
    is_outside = ours.high < theirs / SAME or ours.low > theirs * SAME
    return Stance.AGAINST if is_outside else Stance.UNCLEAR


class _SpeedUp(NamedTuple):
    code: str
    ours: Interval
    theirs: float
    is_finished: bool
    is_projected: bool


class Checks:
    """Its public methods are the checks that claims.yaml names. `suffix` picks the algorithms."""

    def __init__(self, results: Results, codes: list[str], suffix: str) -> None:
        self._results, self._suffix = results, suffix
        self._datasets = [
            (name, facts["code"], facts)
            for name in results.in_paper_order()
            if (facts := results.paper_of(name)) and facts["code"] in codes
        ]

    def counts(self, within: float = 0.0) -> Iterator[Finding]:
        for name, code, facts in self._datasets:
            if len(counts := self._results.counts(name, paper.SIZES)) == 1:
                verdict = paper.verdict(counts[0], facts)
                is_near = abs(paper.difference(int(counts[0]), facts)) <= within
                if is_near or verdict.startswith("equal"):
                    yield Finding((code,), Stance.FOR, verdict)
                elif not facts.get("other_copy"):
                    yield Finding((code,), Stance.AGAINST, verdict)

    def order(self, measure: str, algorithms: list[str]) -> Iterator[Finding]:
        """The algorithms are listed from the one that should need the least."""
        for name, code, _ in self._datasets:
            figures = [self._figure(name, paper.SIZES, each, measure) for each in algorithms]
            pairs = [_needs_more(more, less, measure) for less, more in combinations(figures, 2)]
            stance = min(pair.stance for pair in pairs)
            deciding = [pair for pair in pairs if pair.stance is stance]
            text = deciding[0].text or "in this order"
            yield Finding(
                (code,), stance, text + _AS_A_BOUND * any(p.uses_projection for p in deciding)
            )

    def grows(self, measure: str, algorithms: list[str]) -> Iterator[Finding]:
        """A series is for the claim if any larger q needs more, and against it if all need less."""
        for code, name, first, later in self._series(measure, algorithms):
            steps = [_needs_more(figure, first, measure) for figure in later]
            best = max(steps, key=lambda step: (step.stance, not step.uses_projection))
            word = {Stance.FOR: "grows", Stance.AGAINST: "falls"}.get(best.stance, "may be level")
            where = name if best.stance is not Stance.FOR else "it"
            yield Finding(
                (code,), best.stance, f"{where} {word}" + _AS_A_BOUND * best.uses_projection
            )

    def stays_level(self, measure: str, algorithms: list[str]) -> Iterator[Finding]:
        for code, name, first, later in self._series(measure, algorithms):
            terms = first.interval, SAME, _PLUS[measure]
            finished = [each.interval for each in later if not each.interval.is_bound]
            if grown := [each for each in later if each.interval.exceeds(*terms)]:
                bound = _AS_A_BOUND * all(each.is_projected for each in grown)
                yield Finding((code,), Stance.AGAINST, f"{name} more than doubles{bound}")
            elif first.interval.is_bound or not finished:
                continue
            elif any(each.may_exceed(*terms) for each in finished):
                yield Finding((code,), Stance.UNCLEAR, f"{name} may double")
            else:
                yield Finding((code,), Stance.FOR, "neither doubles in the runs that finished")

    def speed_up(self, over: str) -> Iterator[Finding]:
        """One dataset can outweigh the others in a mean, so unfinished runs must be allowed for."""
        cases = list(self._speed_ups(over))
        finished = [case for case in cases if case.is_finished]
        whole = _compared_mean(cases) if cases else None
        if whole and (whole.stance is Stance.AGAINST or len(finished) == len(cases)):
            yield whole
        elif finished:
            part = _compared_mean(finished)
            if part.stance is not _compared_mean(list(map(_as_expected, cases))).stance:
                rest = ", ".join(case.code for case in cases if not case.is_finished)
                text = f"{part.text}, but the unfinished runs on {rest} could change that"
                part = Finding(part.codes, Stance.UNCLEAR, text)
            yield part

    def only_finisher(self, algorithm: str) -> Iterator[Finding]:
        for name, code, _ in self._datasets:
            ends = {each: self._finishes(name, each) for each in paper.ALGORITHMS}
            bound = _AS_A_BOUND * any(
                does is False and self._figure(name, paper.SIZES, each, "time").is_projected
                for each, does in ends.items()
            )
            if wrong := [each for each, does in ends.items() if does is (each != algorithm)]:
                does = "finishes" if ends[wrong[0]] else f"does not finish{bound}"
                yield Finding((code,), Stance.AGAINST, f"{Variant(wrong[0]).title} {does}")
            elif None not in ends.values():
                yield Finding(
                    (code,), Stance.FOR, f"only {Variant(algorithm).title} finishes{bound}"
                )

    def _speed_ups(self, over: str) -> Iterator[_SpeedUp]:
        for name, code, facts in self._datasets:
            printed = facts.get("seconds", {})
            if {over, "bbvp"} <= printed.keys() and self._outcome(name, paper.SIZES, over):
                slow, quick = (self._figure(name, paper.SIZES, a, "time") for a in (over, "bbvp"))
                ours = slow.interval.over(quick.interval)
                is_finished = not (slow.interval.is_bound or quick.interval.is_bound)
                is_projected = slow.is_projected or quick.is_projected
                yield _SpeedUp(
                    code, ours, printed[over] / printed["bbvp"], is_finished, is_projected
                )

    def _series(
        self, measure: str, algorithms: list[str]
    ) -> Iterator[tuple[str, str, _Figure, list[_Figure]]]:
        """For each dataset, algorithm and p: the figure at the least q, and those at the others."""
        for (name, code, _), algorithm in product(self._datasets, algorithms):
            for p, sizes in groupby(self._results.sizes_run_on(name), lambda pair: pair[0]):
                first, *later = (self._figure(name, each, algorithm, measure) for each in sizes)
                if later and not first.interval.is_bound:
                    yield code, f"{first.title} at p = {p}", first, later

    def _outcome(self, name: str, sizes: SizePair, algorithm: str) -> Outcome | None:
        return self._results.outcome(name, sizes, Variant(algorithm + self._suffix))

    def _figure(self, name: str, sizes: SizePair, algorithm: str, measure: str) -> _Figure:
        outcome, title = self._outcome(name, sizes, algorithm), Variant(algorithm).title
        if outcome is None:
            return _Figure(Interval(0, 0, inf), False, title)
        if measure == "memory":
            return _Figure(outcome.extra_bytes, False, title)
        projected = outcome.projected_bound
        return _Figure(projected or outcome.seconds, bool(projected), title)

    def _finishes(self, name: str, algorithm: str) -> bool | None:
        """Whether it ends within the paper's limit, or None if that is not known."""
        seconds = self._figure(name, paper.SIZES, algorithm, "time").interval
        if seconds.low >= paper.LIMIT_SECONDS:
            return False
        return True if not seconds.is_bound and seconds.value <= paper.LIMIT_SECONDS else None


def _as_expected(case: _SpeedUp) -> _SpeedUp:
    """A projected run seldom takes over twice its projection."""
    if not case.is_projected:
        return case
    return case._replace(ours=case.ours._replace(high=SAME * case.ours.value))


def _compared_mean(cases: list[_SpeedUp]) -> Finding:
    ours, theirs = mean_of([case.ours for case in cases]), fmean(case.theirs for case in cases)
    bound = _AS_A_BOUND * any(case.is_projected for case in cases)
    text = (
        f"the mean is {with_uncertainty(ours)} times{bound}, and Table 2's is {bare(theirs, ',')}"
    )
    return Finding(tuple(case.code for case in cases), _same_as(ours, theirs), text)
