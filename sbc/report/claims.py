"""Gives a verdict on each claim in claims.yaml, from measured runs on the paper's own datasets."""

from collections.abc import Callable, Iterator
from itertools import combinations, groupby, product
from math import inf
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from sbc.common.yaml_schema import parse_yaml
from sbc.counting.passes import SizePair
from sbc.report import paper
from sbc.report.results import Outcome, Results, Variant

HOLDS, FAILS, NOT_TESTED = "holds", "does not hold", "not tested"
RULES = (
    "A claim holds if nothing that was measured contradicts it, and projections decide nothing. One "
    "figure exceeds another if it is a tenth higher, and it grows if it doubles, in both cases by "
    "at least 10 ms or 1 MB. A speed-up holds if ours is at least half of what the paper's Table 2 "
    "gives for the same datasets."
)
_NOISE = {"time": 0.01, "memory": 1e6}
_EXCEEDS, _GROWS = 1.1, 2.0


class Verdict(NamedTuple):
    claim: str
    verdict: str
    reason: str
    evidence: str
    """The name of a table or a figure."""
    remark: str


class _Finding(NamedTuple):
    """What one dataset, or one series of runs, says about a claim."""

    codes: tuple[str, ...]
    agrees: bool
    text: str


class _Range(NamedTuple):
    """What is known of a measurement. A run that hit its limit gives only the lower end."""

    low: float
    high: float

    def exceeds(self, other: "_Range", factor: float, measure: str) -> bool:
        return self.low > max(factor * other.high, other.high + _NOISE[measure])


def verdicts(results: Results) -> list[Verdict]:
    """There are none if the paper's datasets were not asked for."""
    if not any(map(results.paper_of, results.datasets)):
        return []
    return [_judge(claim, results) for claim in parse_yaml(Path(__file__).with_suffix(".yaml"))]


def tally_of(found: list[Verdict]) -> str:
    holds, fails, open_ = (
        sum(each.verdict == kind for each in found) for kind in (HOLDS, FAILS, NOT_TESTED)
    )
    tally = f"{holds} true, {fails} false, {open_} not tested"
    return f"The paper's {len(found)} claims, on the datasets at hand: {tally}."


def _judge(claim: dict[str, Any], results: Results) -> Verdict:
    wanted = claim.get("datasets", paper.CODES)
    check: Callable[..., Iterator[_Finding]] = getattr(_Checks(results, wanted), claim["check"])
    findings = list(check(**claim.get("terms", {})))
    against = [finding for finding in findings if not finding.agrees]
    tested = {code for finding in findings for code in finding.codes}
    shown = list(dict.fromkeys(finding.text for finding in against or findings))
    sentences = ["; ".join(shown) + "."] if shown else []
    if against and len(against) < len(findings):
        sentences.append(
            f"It holds in the other {len(findings) - len(against)} of {len(findings)} cases."
        )
    if untested := [code for code in wanted if code not in tested]:
        sentences.append(f"No measurement decides it on {', '.join(untested)}.")
    verdict = FAILS if against else HOLDS if findings else NOT_TESTED
    return Verdict(
        claim["claim"], verdict, " ".join(sentences), claim["evidence"], claim.get("remark", "")
    )


class _Checks:
    def __init__(self, results: Results, codes: list[str]) -> None:
        self._results = results
        self._datasets = [
            (name, facts["code"], facts)
            for name in results.in_paper_order()
            if (facts := results.paper_of(name)) and facts["code"] in codes
        ]

    def counts(self, within: float = 0.0) -> Iterator[_Finding]:
        for name, code, facts in self._datasets:
            if len(counts := self._results.counts(name, paper.SIZES)) == 1:
                verdict = paper.verdict(counts[0], facts)
                is_near = abs(paper.difference(int(counts[0]), facts)) <= within
                agrees = is_near or verdict.startswith("equal")
                if agrees or not facts.get("other_copy"):
                    yield _Finding((code,), agrees, f"{code}: {verdict}")

    def order(self, measure: str, algorithms: list[str]) -> Iterator[_Finding]:
        for name, code, _ in self._datasets:
            known = [
                (a, r) for a in algorithms if (r := self._range(name, paper.SIZES, a, measure))
            ]
            pairs = list(combinations(known, 2))
            for (first, lower), (second, higher) in pairs:
                if lower.exceeds(higher, _EXCEEDS, measure):
                    yield _Finding(
                        (code,), False, f"{code}: {_title(first)} needs more than {_title(second)}"
                    )
                    break
            else:
                if len(known) == len(algorithms) and all(
                    b.low >= a.high for (_, a), (_, b) in pairs
                ):
                    yield _Finding((code,), True, f"{code}: in this order")

    def speed_up(self, over: str) -> Iterator[_Finding]:
        ours, theirs, codes = [], [], []
        for name, code, facts in self._datasets:
            slow, quick = (self._outcome(name, paper.SIZES, each) for each in (over, "bbvp"))
            printed = facts.get("seconds", {})
            if (
                slow
                and quick
                and slow.status == quick.status == "ok"
                and {over, "bbvp"} <= {*printed}
                and slow.seconds > _NOISE["time"]
            ):
                ours.append(slow.seconds / quick.seconds)
                theirs.append(printed[over] / printed["bbvp"])
                codes.append(code)
        if codes:
            text = f"On {', '.join(codes)} it is {mean(ours):,.1f} times, "
            text += f"against {mean(theirs):,.1f} by the paper's Table 2"
            yield _Finding(tuple(codes), 2 * mean(ours) >= mean(theirs), text)

    def growth(self, measure: str, algorithms: list[str], grows: bool) -> Iterator[_Finding]:
        for (name, code, _), algorithm in product(self._datasets, algorithms):
            for _, sizes in groupby(self._results.sizes_run_on(name), lambda pair: pair[0]):
                series = [r for each in sizes if (r := self._range(name, each, algorithm, measure))]
                if len(series) < 2 or series[0].high == inf:
                    continue
                has_grown = any(later.exceeds(series[0], _GROWS, measure) for later in series[1:])
                is_too_quick = measure == "time" and series[-1].high < _NOISE["time"]
                if has_grown or (series[-1].high < inf and not is_too_quick):
                    where = code if has_grown == grows else f"{_title(algorithm)} on {code}"
                    yield _Finding(
                        (code,), has_grown == grows, f"{where}: {'grows' if has_grown else 'level'}"
                    )

    def only_finisher(self, algorithm: str) -> Iterator[_Finding]:
        for name, code, _ in self._datasets:
            ends = {
                each: _finishes(self._outcome(name, paper.SIZES, each)) for each in paper.ALGORITHMS
            }
            wrong = [each for each, does in ends.items() if does is (each != algorithm)]
            for each in wrong:
                yield _Finding(
                    (code,),
                    False,
                    f"{code}: {_title(each)} {'finishes' if ends[each] else 'does not'}",
                )
            if not wrong and None not in ends.values():
                yield _Finding((code,), True, f"{code}: only {_title(algorithm)} finishes")

    def _outcome(self, name: str, sizes: SizePair, algorithm: str) -> Outcome | None:
        outcome = self._results.outcome(name, sizes, Variant(algorithm, 1))
        return outcome if outcome and outcome.is_measured else None

    def _range(self, name: str, sizes: SizePair, algorithm: str, measure: str) -> _Range | None:
        """The seconds of a probe that did not finish are a lower end too."""
        outcome = self._results.outcome(name, sizes, Variant(algorithm, 1))
        limits = ("timeout", "projected") if measure == "time" else ("memory",)
        if not outcome or outcome.status not in ("ok", *limits):
            return None
        value = float(outcome.seconds if measure == "time" else outcome.extra_bytes)
        return _Range(value, value if outcome.status == "ok" else inf)


def _finishes(outcome: Outcome | None) -> bool | None:
    """Whether it ends within the paper's limit, or None if that is not known."""
    if outcome and outcome.status == "ok":
        return bool(outcome.seconds <= paper.LIMIT_SECONDS)
    is_out = outcome and outcome.status == "timeout" and outcome.seconds >= paper.LIMIT_SECONDS
    return False if is_out else None


def _title(algorithm: str) -> str:
    return Variant(algorithm, 1).title
