"""Counts a plan's missing pieces on this machine's threads."""

import time
from collections.abc import Callable

from sbc.counting.ledger import Ledger
from sbc.counting.plan import Plan, Worker
from sbc.counting.watch import Watch

# Turning a histogram into sums needs the GIL, so a thread does it only this often.
_HAND_OVER_SECONDS = 0.1


def run_on_threads(plan: Plan, ledger: Ledger, watch: Watch, tick: Callable[[], None]) -> None:
    missing = ledger.missing()
    queue = iter(missing)

    def work() -> None:
        worker = Worker(plan, watch.stop)
        counted: list[int] = []
        handed_over = time.monotonic()
        for piece in queue:
            worker.count(piece)
            if watch.stopped:
                return
            counted.append(piece)
            if time.monotonic() - handed_over > _HAND_OVER_SECONDS:
                ledger.add(counted, worker.take())
                counted, handed_over = [], time.monotonic()
        ledger.add(counted, worker.take())

    watch.run([work] * min(watch.threads, len(missing)), tick)
