"""How long some runs should take, as far as that can be known without making any."""

from functools import lru_cache
from typing import NamedTuple

from sbc.bench.projection import Projector
from sbc.bench.run_process import open_bench_graph
from sbc.bench.runs import Run
from sbc.bench.schedule import Schedule
from sbc.graph.signed_graph import SignedGraph

_PATIENCE_SECONDS = 0.5


class Outlook(NamedTuple):
    seconds: float
    """For the runs of which something is known."""
    known: int
    skipped: int
    """Those among the known that should not be made."""


def outlook_of(runs: list[Run], schedule: Schedule) -> Outlook:
    sources = {run.graph.name: run.graph.source for run in runs}

    @lru_cache(1)
    def graph_named(name: str) -> SignedGraph:
        return open_bench_graph(sources[name])

    for run in sorted(runs, key=lambda run: run.graph.name):
        if run.graph.facts["graph_sha256"] and not run.program and not schedule.probe_of(run):
            projector = Projector(
                graph_named(run.graph.name), run.algorithm, run.p, run.q, run.threads
            )
            if found := projector.from_known_work(_PATIENCE_SECONDS):
                figures = {
                    "projected_seconds": found.seconds or 1e-3,
                    "cautious_seconds": found.cautious_seconds,
                }
                schedule.learn([run.terms_and_facts() | figures | {"status": "projected"}])
    known = [run for run in runs if schedule.projected_seconds(run) is not None]
    skipped = sum(map(schedule.is_skipped, known))
    return Outlook(sum(map(schedule.expected_seconds, known)), len(known), skipped)
