"""Saves a count's plan and finished pieces, so that another process can carry on.

The file is one JSON object; docs/long-runs.md lists its keys.
"""

import base64
import hashlib
import json
import time
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from sbc.common.atomic_files import check_writable, write_text
from sbc.counting.partial_sums import PartialSums
from sbc.counting.passes import Pass, SplitAnchor
from sbc.counting.plan import Plan, Question
from sbc.errors import InputError

FORMAT, VERSION = "sbc-checkpoint", 1
_START = f'{{"format": "{FORMAT}"'.encode()
_SAVE_SECONDS = 2.0
_MOST_TIME_SAVING = 0.01  # so a slow disk is written to less often


class Checkpoint:
    """Reads the file if there is one, and refuses it unless it belongs to this very count."""

    def __init__(self, path: Path, graph_checksum: str, algorithm: str, question: Question) -> None:
        self._path = path
        self._identity = {
            "graph": graph_checksum,
            "algorithm": algorithm,
            "p": list(question.ps),
            "q": list(question.qs),
            "unsigned": question.unsigned,
        }
        check_writable(path)
        self._saved = self._read() if path.exists() else None
        self._due = 0.0

    @property
    def passes(self) -> list[Pass] | None:
        if self._saved is None:
            return None
        return [
            Pass(
                side,
                tuple(sizes),
                tuple(others),
                slices,
                tuple(SplitAnchor(*split) for split in split_anchors),
            )
            for side, sizes, others, slices, split_anchors in self._saved["passes"]
        ]

    def resume(self, plan: Plan, partial_sums: PartialSums) -> None:
        """Add the saved pieces to the sums, which later calls of `save` write out."""
        self._partial_sums = partial_sums
        self._plan = {"plan": plan.fingerprint(), "passes": plan.passes}
        if self._saved is None:
            self.save()
            return
        if self._saved["plan"] not in (plan.fingerprint(), plan.fingerprint(1)):
            raise self._refusal("was made by a version of sbc that cuts the work differently")
        finished = np.frombuffer(zlib.decompress(base64.b64decode(self._saved["finished"])), bool)
        sums = {(p, q): int(amount, 16) for p, q, amount in self._saved["sums"]}
        partial_sums.add(np.flatnonzero(finished).tolist(), sums)

    def save_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        started = time.monotonic()
        finished, sums = self._partial_sums.snapshot()
        body = {
            "format": FORMAT,
            "format_version": VERSION,
            **self._identity,
            **self._plan,
            "finished": base64.b64encode(zlib.compress(finished, 1)).decode(),
            # Python limits decimal conversion to 4300 digits, but not hexadecimal.
            "sums": [[p, q, hex(amount)] for (p, q), amount in sums.items()],
        }
        write_text(self._path, json.dumps({**body, "sha256": _digest(body)}) + "\n")
        now = time.monotonic()
        self._due = now + max(_SAVE_SECONDS, (now - started) / _MOST_TIME_SAVING)

    def _read(self) -> dict[str, Any]:
        try:
            if not self._path.is_file():
                raise self._refusal("is not a checkpoint")
            with open(self._path, "rb") as file:
                if file.read(len(_START)) != _START:
                    raise self._refusal("is not a checkpoint")
                saved: dict[str, Any] = json.loads(_START + file.read())
        except InputError:
            raise
        except OSError as error:
            raise self._refusal(f"cannot be read ({error.strerror})") from None
        except ValueError:
            raise self._refusal("is a damaged checkpoint") from None
        version = saved.get(
            "format_version"
        )  # first, since a later format may be summed differently
        if isinstance(version, int) and version > VERSION:
            raise self._refusal("was made by a newer version of sbc")
        if saved.pop("sha256", None) != _digest(saved):
            raise self._refusal("is a damaged checkpoint")
        for key, value in self._identity.items():
            if saved[key] != value:
                what = "another graph or other signs" if key == "graph" else f"{key} {saved[key]}"
                raise self._refusal(f"is the checkpoint of a count with {what}")
        return saved

    def _refusal(self, reason: str) -> InputError:
        return InputError(
            f"{self._path} {reason}, and was left as it is. Give --checkpoint another file."
        )


def _digest(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
