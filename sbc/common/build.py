"""Tells builds apart, also those that have the same version number."""

import hashlib
from functools import cache
from pathlib import Path

from sbc._native import sources


@cache
def build_id() -> str:
    """A digest of the sources, so that two machines that install the same ones get the same id."""
    digest = hashlib.sha256(str(sources.DIGEST).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
