from typing import Any

import click
import numpy as np

from sbc.adjacency import Indices
from sbc.cli import options
from sbc.cli.job import Job
from sbc.cli.output import print_json, print_table
from sbc.graph import sizes_of

_ALWAYS_SHOWN = {"Skipped": "nothing", "Repeats": "none"}


@click.command("info", cls=options.Command)
@options.graph
@options.output
@options.reading
def command(**shared: Any) -> None:
    """Show a graph's sizes, and how its file was understood.

    GRAPH is a file, - for standard input, or a dataset's name.

    \b
    Example:
      sbc info votes.csv
    """
    job = Job(**shared)
    graph = job.read()
    degrees = {"left": _spread(graph._lists.degrees()), "right": _spread(graph._lists.heights())}
    facts = graph._account.facts
    facts = facts | {topic: facts.get(topic, fact) for topic, fact in _ALWAYS_SHOWN.items()}
    if job.as_json:
        spreads = {f"{side}_degrees": spread for side, spread in degrees.items()}
        print_json({**sizes_of(graph), **spreads, "understood": facts, "notes": graph.notes})
        return
    rows: list[tuple[str, object]] = [
        ("Left vertices", graph.n_left),
        ("Right vertices", graph.n_right),
        ("Edges", graph.n_edges),
        ("Positive", graph.n_edges - graph.n_negative),
        ("Negative", graph.n_negative),
    ]
    for side, spread in degrees.items():
        summary = ", ".join(f"{name} {round(value, 1):.10g}" for name, value in spread.items())
        rows.append((f"{side.capitalize()} degrees", summary))
    print_table(("property", "value"), [*rows, *facts.items()])


def _spread(degrees: Indices) -> dict[str, float]:
    degrees = degrees if len(degrees) else np.zeros(1, np.uint32)
    return {
        "min": int(degrees.min()),
        "median": float(np.median(degrees)),
        "mean": float(degrees.mean()),
        "max": int(degrees.max()),
    }
