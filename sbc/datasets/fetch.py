"""Gets a dataset's graph by the cheapest way: the cache, the kept source, or a download."""

import os
import shlex
import shutil
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from sbc.common.atomic_files import replacing
from sbc.common.plain_text import without_secrets
from sbc.common.read_log import ReadLog
from sbc.datasets import checks, graph_file, synthetic
from sbc.datasets.cache import Cached, CacheFolder, Origin
from sbc.datasets.listener import Listener
from sbc.datasets.registry import Dataset, Registry, Source
from sbc.errors import InputError, SbcError
from sbc.graph.build import RANDOM_NOTE, replace_signs
from sbc.graph.signed_graph import SignedGraph, checksum_of, parts_of, read_log_of
from sbc.io.read import Input, name_of, open_source
from sbc.table.options import ReadOptions, non_default_options

_RANDOM = {"random_signs", "sign_seed"}
_RULES = {"positive", "negative"}


class Unavailable(SbcError):
    """No source gave the dataset. The message says how to import it by hand."""


class Fetcher:
    def __init__(self, dataset: Dataset, registry: Registry, listener: Listener) -> None:
        self._dataset, self._registry, self._listener = dataset, registry, listener
        self._folder = CacheFolder(dataset)

    def fetch(self, options: ReadOptions) -> Cached:
        changes = self._changes(options)
        cached = self._open(changes, quietly=True)
        if cached is None:
            with self._folder.lock(self._announce_wait):
                cached = self._open(changes) or self._make(changes)
        if options.unsigned:
            cached = cached._replace(
                graph=_with_other_signs(cached.graph, ReadOptions(unsigned=True))
            )
        return cached._replace(graph=self._with_provenance(cached, changes))

    def import_file(self, file: Input, options: ReadOptions) -> Cached:
        """Flags that tell how to read the file stay with it; others ask for another signing."""
        dataset = self._dataset
        if dataset.shape:
            raise InputError(f"{dataset.name} is generated, not imported. Leave out --from.")
        has_own_signs = not non_default_options(dataset.options).keys() & (_RANDOM | _RULES)
        signing = _RANDOM | {"unsigned"} | (set() if has_own_signs else _RULES)
        kept = {
            name: value
            for name, value in non_default_options(options).items()
            if name not in signing
        }
        with open_source(file) as source, self._folder.lock(self._announce_wait):
            copy = self._folder.path / ".import.tmp"
            try:
                with replacing(copy) as out:
                    shutil.copyfileobj(source, out)
                self._accept_import(copy, f"imported from {name_of(file)}", kept)
            except InputError as error:
                reason = str(error).rstrip(".")
                raise InputError(
                    f"{name_of(file)} is refused as {dataset.name}: {reason}."
                ) from None
            finally:
                copy.unlink(missing_ok=True)
        return self.fetch(
            ReadOptions(**{n: v for n, v in non_default_options(options).items() if n in signing})
        )

    def _accept_import(self, file: Path, where: str, options: dict[str, Any]) -> None:
        """The file may be laid out like any of the sources."""
        sources = self._dataset.sources
        vouching = [] if self._dataset.import_by_sizes else sources
        try:
            self._accept(file, where, vouching, options)
        except InputError:
            for source in (source for source in sources if source.options):
                with suppress(InputError):
                    self._accept(file, where, vouching, source.options | options)
                    return
            raise

    def _changes(self, options: ReadOptions) -> dict[str, Any]:
        default, asked = (
            non_default_options(self._dataset.options),
            non_default_options(replace(options, unsigned=False)),
        )
        # A new rule replaces the whole signing, so then even the parts that equal it are changes.
        is_new_rule = options.has_rule and any(asked.get(n) != default.get(n) for n in _RULES)
        whole = _RULES | _RANDOM if is_new_rule else set()
        changes = {n: v for n, v in asked.items() if n in whole or default.get(n) != v}
        if "sign_seed" in changes and "random_signs" not in default | changes:
            raise InputError(
                f"{self._dataset.name} has signs of its own, so --sign-seed changes nothing. "
                "Add --random-signs 0.7 to replace them."
            )
        return changes

    def _open(self, changes: dict[str, Any], quietly: bool = False) -> Cached | None:
        try:
            return self._folder.open(changes)
        except graph_file.Damaged:
            if not quietly:
                self._folder.graph_path(changes).unlink()
                self._listener.say(f"The cached {self._dataset.name} is damaged. Making it again.")
            return None

    def _make(self, changes: dict[str, Any]) -> Cached:
        if not changes:
            return self._generate() or self._from_kept_source() or self._download()
        default = self._open({}) or self._make({})
        options = self._options_for(default.origin, changes)
        if changes.keys() <= _RANDOM:
            return self._folder.store(
                _with_other_signs(default.graph, options), default.origin, changes
            )
        if self._dataset.shape:
            raise InputError(f"{self._dataset.name} is generated: only its signs can be redrawn.")
        origin = self._kept_origin() or self._download().origin
        try:
            graph = checks.read_source(self._folder.source, options)
        except InputError as error:
            raise InputError(f"{self._dataset.name}: {error}") from None
        return self._folder.store(graph, origin, changes)

    def _options_for(self, origin: Origin, changes: dict[str, Any]) -> ReadOptions:
        cleared: dict[str, Any] = dict.fromkeys(_RULES | _RANDOM) if changes.keys() & _RULES else {}
        return replace(self._dataset.options, **origin.options | cleared | changes)

    def _generate(self) -> Cached | None:
        if self._dataset.shape is None:
            return None
        self._listener.say(f"Generating the synthetic graph {self._dataset.name}.")
        graph = synthetic.generate(self._dataset.shape)
        return self._folder.store(graph, Origin("generated", checksum_of(graph), True, {}), {})

    def _kept_origin(self) -> Origin | None:
        origin, source = self._folder.origin(), self._folder.source
        intact = origin and source.exists() and checks.file_checksum(source) == origin.sha256
        return origin if intact else None

    def _from_kept_source(self) -> Cached | None:
        if origin := self._kept_origin():
            return self._folder.store(self._read(self._folder.source, origin.options), origin, {})
        return None

    def _download(self) -> Cached:
        sources = self._dataset.sources
        if not sources:
            raise self._unavailable("it has no direct download", [])
        if os.environ.get("SBC_OFFLINE", "") not in ("", "0"):
            untried = [f"Did not try {source}" for source in sources]
            raise self._unavailable("SBC_OFFLINE is set, which forbids downloads", untried)
        from sbc.datasets.download import DownloadFailed

        tried = []
        for source in sources:
            try:
                return self._download_from(source)
            except (DownloadFailed, InputError) as failure:
                tried.append(f"Tried {source}: {failure}")
        raise self._unavailable("no source gave it", tried)

    def _download_from(self, source: Source) -> Cached:
        from sbc.datasets.download import discard, download

        file = self._folder.partial(source.url)
        resumed = file.exists()
        self._listener.say(f"Downloading {source}")
        on_bytes = partial(self._listener.transferred, self._dataset.name)
        is_whole = download(source.url, file, bool(source.sha256), on_bytes, self._listener.say)
        try:
            if not (is_whole or self._dataset.sizes):
                checks.refuse_cut_row(file)
            return self._accept(file, str(source), [source], source.options, is_whole)
        except InputError:
            if not resumed:
                raise
        finally:
            discard(file)
        return self._download_from(source)  # the older part may have been at fault

    def _accept(
        self,
        file: Path,
        where: str,
        sources: list[Source],
        options: dict[str, Any],
        is_whole: bool = True,
    ) -> Cached:
        checksum = checks.file_checksum(file)
        verified = checks.verify_checksum(self._dataset, file, checksum, sources)
        graph = self._read(file, options)
        origin = Origin(where, checksum, verified, options, is_whole)
        self._folder.adopt(file, origin)
        return self._folder.store(graph, origin, {})

    def _read(self, file: Path, options: dict[str, Any]) -> SignedGraph:
        graph = checks.read_source(file, replace(self._dataset.options, **options))
        checks.verify_graph(self._dataset, graph)
        return graph

    def _with_provenance(self, cached: Cached, changes: dict[str, Any]) -> SignedGraph:
        dataset, origin = self._dataset, cached.origin
        facts = {
            "Dataset": dataset.name + (" (synthetic)" if dataset.shape else ""),
            "Source": without_secrets(origin.source),
            "SHA-256": origin.sha256 + ("" if origin.verified else " (unverified)"),
            **read_log_of(cached.graph).facts,
            "Credit": dataset.credit,
            "Licence": dataset.licence,
        }
        notes = [f"{dataset.name}: {note}" for note in cached.graph.notes]
        if origin.verified and not changes:  # how a known file is laid out is no news
            notes = [note for note in notes if RANDOM_NOTE in note]
        if dataset.shape:
            notes.append(f"{dataset.name} is synthetic: its counts say nothing about real data.")
        if not origin.verified:
            checked = "only its sizes were checked" if dataset.sizes else "nor are its sizes"
            notes.append(f"{dataset.name} is unverified: no checksum is known for it, {checked}.")
            if not (origin.is_whole or dataset.sizes):
                notes.append(
                    f"The server never said how long {dataset.name} is, so its end may be missing. "
                    "Give its entry a sha256 or sizes."
                )
        log = ReadLog({topic: fact for topic, fact in facts.items() if fact}, notes)
        log.receipt = read_log_of(cached.graph).receipt
        log.value_rules = self._options_for(origin, changes).value_rules
        return SignedGraph(parts_of(cached.graph), log)

    def _announce_wait(self) -> None:
        self._listener.say(f"Waiting for another fetch of {self._dataset.name} to end.")

    def _unavailable(self, reason: str, attempts: list[str]) -> Unavailable:
        dataset, own_file = self._dataset, self._registry.own_file
        command = f"sbc fetch {dataset.name} --from FILE"
        command += f" --registry {shlex.quote(str(own_file))}" if own_file else ""
        lines = [f"{dataset.name} is not available: {reason}."]
        lines += [f"  {attempt}" for attempt in attempts]
        lines.append(f"  {dataset.by_hand or 'Get the file from one of its sources, or a mirror.'}")
        return Unavailable("\n".join([*lines, f"  Then import it with: {command}"]))


def _with_other_signs(graph: SignedGraph, options: ReadOptions) -> SignedGraph:
    log = ReadLog(dict(read_log_of(graph).facts), receipt=deepcopy(read_log_of(graph).receipt))
    return SignedGraph(replace_signs(parts_of(graph), options, log), log)
