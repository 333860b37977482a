from typing import Any

import click
import numpy as np

from sbc.cli import options
from sbc.cli.output import print_json
from sbc.cli.table_printer import print_table
from sbc.cli.task import Task
from sbc.common.receipt import REASONS
from sbc.graph.adjacency import Indices
from sbc.graph.signed_graph import adjacency_of, read_log_of, sizes_of

_ALWAYS_SHOWN = {"Skipped": "nothing", "Repeats": "none"}


@click.command("info", cls=options.Command)
@options.graph
@options.output
@options.reading
def command(**shared: Any) -> None:
    """Show a graph's sizes, and how its file was understood.

    GRAPH is a file, a folder of parts, - for standard input, or a dataset's name.

    \b
    Example:
      sbc info votes.csv
    """
    task = Task(**shared)
    graph = task.read()
    degrees = {
        "left": _spread(adjacency_of(graph).degrees()),
        "right": _spread(adjacency_of(graph).column_degrees()),
    }
    facts = read_log_of(graph).facts
    facts = facts | {topic: facts.get(topic, fact) for topic, fact in _ALWAYS_SHOWN.items()}
    receipt = read_log_of(graph).receipt
    if task.as_json:
        spreads = {f"{side}_degrees": spread for side, spread in degrees.items()}
        told = {"understood": facts, "notes": graph.notes}
        heaps = {
            "unit": receipt.unit,
            "total": receipt.total,
            "heaps": receipt.heaps(sizes_of(graph)),
        }
        print_json({**sizes_of(graph), **spreads, **told, **heaps})
        return
    rows: list[tuple[str, object]] = [
        ("Left vertices", graph.n_left),
        ("Right vertices", graph.n_right),
        ("Edges", graph.n_edges),
        ("Positive", graph.n_edges - graph.n_negative),
        ("Negative", graph.n_negative),
    ]
    rows += [(f"Left out, {REASONS[reason]}", count) for reason, count in receipt.left_out.items()]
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
