"""Experiments as data: which graphs, sizes and algorithms, under which limits."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sbc.bench.programs import Program, read_programs
from sbc.common import units
from sbc.common.atomic_files import data_path
from sbc.common.run_control import MAX_THREADS
from sbc.common.yaml_schema import read_settings
from sbc.counting.algorithms import TUNED, find_algorithm
from sbc.errors import InputError, quoted, suggestion

PAPER_EXPERIMENTS = ("paper", "sweep")
MAX_REPEAT = 1000


@dataclass(frozen=True)
class Experiment:
    graphs: tuple[str, ...] = ()
    p: tuple[int, ...] = (3,)
    q: tuple[int, ...] = (3,)
    algorithms: tuple[str, ...] = ()
    """If there are none, the tuned algorithms and all programs are run."""
    programs: dict[str, Program] = field(default_factory=dict)
    repeat: int | None = None
    """Without a number, a short run is repeated until its time is well known."""
    threads: int = 1
    timeout: float = 5 * 3600
    memory_limit: int | None = None

    def __post_init__(self) -> None:
        if self.repeat is not None:
            units.whole_number("repeat", self.repeat, 1, MAX_REPEAT)
        units.whole_number("threads", self.threads, 1, MAX_THREADS)

    def raced(self) -> list[str]:
        """The names of what is run. A program's count needs one of ours to be checked against."""
        names = [
            name if name in self.programs else self._algorithm_named(name)
            for name in self.algorithms or (*TUNED, *self.programs)
        ]
        return names if set(names) - self.programs.keys() else ["fast", *names]

    def _algorithm_named(self, name: str) -> str:
        try:
            return find_algorithm(name).name
        except InputError as error:
            own = f" The experiment's own are {', '.join(self.programs)}." if self.programs else ""
            raise InputError(f"{error}{own}") from None

    def overridden(self, **changes: Any) -> "Experiment":
        """The same, but for each change that is not None or empty."""
        return replace(self, **{k: v for k, v in changes.items() if v not in (None, ())})


def built_in_experiments() -> dict[str, Path]:
    return {path.stem: path for path in sorted(data_path("configs").glob("*.yaml"))}


def read_experiment(name: str) -> Experiment:
    """A user's YAML file, or a built-in experiment by name."""
    built_in = built_in_experiments()
    path = Path(name) if Path(name).is_file() else built_in.get(name.lower())
    if path is None:
        raise InputError(
            f"There is no experiment or file {quoted(name, 80)}.{suggestion(name, built_in)} "
            f"--config takes {', '.join(built_in)} or a YAML file."
        )
    config = read_settings(
        path, "graphs p q algorithms programs repeat threads timeout memory_limit"
    )

    def parsed(key: str, parse: Callable[[str], Any]) -> Any:
        value = config.get(key, str, float, list)
        text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
        return None if value is None else _explained(lambda: parse(text), path)

    # A file beside the configuration wins over one where the command happens to run.
    graphs = [
        str(path.parent / graph) if (path.parent / graph).is_file() else graph
        for graph in config.texts("graphs")
    ]
    changes = {
        "graphs": tuple(graphs),
        "p": parsed("p", lambda text: units.parse_sizes("p", text)),
        "q": parsed("q", lambda text: units.parse_sizes("q", text)),
        "algorithms": parsed("algorithms", parse_algorithms),
        "programs": read_programs(config.section("programs"), path.parent),
        "repeat": config.get("repeat", int),
        "threads": config.get("threads", int),
        "timeout": parsed("timeout", units.parse_duration),
        "memory_limit": parsed("memory_limit", units.parse_bytes),
    }
    experiment: Experiment = _explained(lambda: Experiment().overridden(**changes), path)
    _explained(experiment.raced, path)
    return experiment


def parse_algorithms(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _explained(action: Callable[[], Any], path: Path) -> Any:
    try:
        return action()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
