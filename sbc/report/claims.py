"""Gives verdicts on the claims in claims.yaml, from runs on the paper's own datasets."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from sbc.common.yaml_schema import parse_yaml
from sbc.counting.algorithms import PRINTED
from sbc.errors import plural
from sbc.report import paper
from sbc.report.cells import ReportTable
from sbc.report.checks import Checks, Finding, Stance
from sbc.report.results import Results

REPRODUCED, NOT_REPRODUCED = "reproduced", "not reproduced"
TOO_CLOSE, NOT_TESTED = "too close to call", "not tested"
VARIANTS = {"any": "Counts", "printed": "As printed", "tuned": "Tuned"}
INTRODUCTION = (
    "The paper's code is not public, so we wrote each of its three algorithms twice. As printed "
    "follows the paper line by line, and shows whether its results can be reproduced. Tuned is "
    "the same method made fast, and shows whether its conclusions survive good engineering."
)
RULES = (
    "A dataset is for a claim or against it only if that is so wherever in their intervals the "
    "figures lie. To need more, an algorithm must need a tenth more, and for memory a further "
    "1 MB. To stay level, it must not double. A speed-up must be within a factor of two of the "
    "mean that the paper's Table 2 gives for the same datasets.",
    "A claim is not reproduced if a dataset is against it. It is reproduced if no dataset can be "
    "against it, and at least half are clearly for it. Otherwise it is too close to call. A projection "
    "counts only as a lower bound, and is then named.",
)


class Verdict(NamedTuple):
    claim: str
    variant: str
    verdict: str
    tested: int
    of: int
    why: str
    evidence: str
    """The name of a table or a figure."""
    remark: str

    @property
    def coverage(self) -> str:
        return f"on {self.tested} of {plural(self.of, 'dataset')}" if self.tested else ""


def verdicts(results: Results) -> list[Verdict]:
    """There are none if the paper's datasets were not asked for."""
    if not any(map(results.paper_of, results.datasets)):
        return []
    return [
        _judge(claim, variant, results)
        for claim in parse_yaml(Path(__file__).with_suffix(".yaml"))
        for variant in (("any",) if claim.get("check") == "counts" else ("printed", "tuned"))
    ]


def by_claim(found: list[Verdict]) -> list[list[Verdict]]:
    return [list(own) for _, own in groupby(found, lambda each: each.claim)]


def tallies(found: list[Verdict]) -> list[str]:
    """A sentence for each variant, such as "Tuned: 3 reproduced, 2 not tested." """
    sentences = []
    for variant, title in VARIANTS.items():
        tally = Counter(each.verdict for each in found if each.variant == variant)
        kinds = filter(tally.get, (REPRODUCED, NOT_REPRODUCED, TOO_CLOSE, NOT_TESTED))
        sentences.append(f"{title}: {', '.join(f'{tally[kind]} {kind}' for kind in kinds)}.")
    return sentences


def overview(found: list[Verdict]) -> ReportTable:
    """A row for each claim. A count is the same however it is made, so it fills both columns."""
    rows = [
        [own[0].claim, *(f"{v.verdict} {v.coverage}".strip() for v in (own[0], own[-1]))]
        for own in by_claim(found)
    ]
    header = ["Claim", VARIANTS["printed"], VARIANTS["tuned"]]
    return ReportTable("claims", "The paper's claims", header, rows, (0, 1, 2))


def in_full(found: list[Verdict]) -> ReportTable:
    header = ["claim", "variant", "verdict", "tested", "of", "why"]
    rows = [[str(getattr(each, column)) for column in header] for each in found]
    return ReportTable("verdicts", "The reasons for the verdicts", header, rows, (0, 1, 2, 5))


def _judge(claim: dict[str, Any], variant: str, results: Results) -> Verdict:
    wanted, suffix = claim.get("datasets", paper.CODES), PRINTED * (variant == "printed")
    findings: list[Finding] = []
    if "check" in claim:
        checks = Checks(results, wanted, suffix)
        check: Callable[..., Iterator[Finding]] = getattr(checks, claim["check"])
        findings = [f for f in check(**claim.get("terms", {})) if f.stance is not Stance.OPEN]
    tested = [code for code in wanted if any(code in finding.codes for finding in findings)]
    sentences = [f"On {len(tested)} of {plural(len(wanted), 'dataset')}.", *_reasons(findings)]
    sentences += _gaps(results, [code for code in wanted if code not in tested])
    why = claim.get("untestable") or " ".join(sentences)
    evidence, remark = claim["evidence"] + suffix, claim.get("remark", "")
    verdict = _weigh(findings)
    return Verdict(
        claim["claim"], variant, verdict, len(tested), len(wanted), why, evidence, remark
    )


def _weigh(findings: list[Finding]) -> str:
    stances = Counter(finding.stance for finding in findings)
    if not findings:
        return NOT_TESTED
    if stances[Stance.AGAINST]:
        return NOT_REPRODUCED
    is_borne_out = not stances[Stance.UNCLEAR] and stances[Stance.FOR] >= stances[Stance.TIE]
    return REPRODUCED if is_borne_out else TOO_CLOSE


def _reasons(findings: list[Finding]) -> list[str]:
    """Findings that say the same share a sentence, and the least favourable come first."""
    codes: dict[str, dict[str, None]] = {}
    doubted = {code for each in findings if each.stance is not Stance.FOR for code in each.codes}
    for finding in sorted(findings, key=lambda each: each.stance):
        for code in finding.codes:
            if finding.stance is not Stance.FOR or code not in doubted:
                codes.setdefault(finding.text, {})[code] = None
    return [f"{', '.join(where)}: {text}." for text, where in codes.items()]


def _gaps(results: Results, untested: list[str]) -> list[str]:
    at_hand = {results.paper_of(name).get("code") for name in results.in_paper_order()}
    groups = {
        "The runs that it needs are missing or unfinished on": [
            c for c in untested if c in at_hand
        ],
        "Not at hand:": [code for code in untested if code not in at_hand],
    }
    return [f"{words} {', '.join(codes)}." for words, codes in groups.items() if codes]
