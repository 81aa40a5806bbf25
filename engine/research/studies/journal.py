"""The file of finished runs, from which a study resumes: a heading, and then a line of JSON for each."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from engine.problem.checks import InputError
from engine.research.studies.design import Design

FORMAT = 1
_KIND = "greenhaul study runs"
_HEADING = json.dumps({"kind": _KIND, "format": FORMAT}).encode() + b"\n"
_NOT_PLANNING = ("cli", "reports")


@cache
def engine_version() -> str:
    """A digest of the code and weights, since a checkout changes under one release number."""
    root = Path(__file__).parents[2]
    digest = hashlib.sha256(metadata.version("numpy").encode())
    for path in sorted(root.rglob("*"), key=Path.as_posix):
        if path.suffix in (".py", ".json") and path.relative_to(root).parts[0] not in _NOT_PLANNING:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


class Journal:
    """Lines of other settings or another engine stay in the file, unread. With no path, nothing is kept."""

    def __init__(self, path: Path | None, design: Design) -> None:
        self._path = path
        # More days or seeds only add runs, so those already made still hold.
        settings = json.dumps(asdict(design) | {"days": None, "seeds": None}, sort_keys=True)
        self._mark = {
            "engine": engine_version(),
            "settings": hashlib.sha256(settings.encode()).hexdigest()[:16],
        }
        self.results: dict[str, dict[str, Any]] = {}
        if path is not None:
            self._open(path)

    def add(self, key: str, result: dict[str, Any]) -> None:
        self.results[key] = result
        self._append(json.dumps({**self._mark, "run": key, "result": result}).encode() + b"\n")

    def _open(self, path: Path) -> None:
        try:
            content = path.read_bytes() if path.exists() else b""
        except OSError as error:
            raise InputError(f"{path}: The file of runs cannot be read ({error.strerror}).") from None
        if _HEADING.startswith(content):
            self._append(_HEADING[len(content) :])
            return
        heading, *lines = map(_parsed, content.splitlines())
        if heading.get("kind") != _KIND:
            raise InputError(f"{path}: This is not a study's file of runs. Choose another name.")
        if heading.get("format") != FORMAT:
            raise InputError(
                f"{path}: These runs are in a later format. Upgrade Greenhaul, or choose another name."
            )
        for line in lines:
            ours = all(line.get(name) == value for name, value in self._mark.items())
            if ours and isinstance(line.get("run"), str) and isinstance(line.get("result"), dict):
                self.results[line["run"]] = line["result"]
        self._append(b"" if content.endswith(b"\n") else b"\n")  # ends a line that was cut off

    def _append(self, content: bytes) -> None:
        if self._path is None:
            return
        try:
            with self._path.open("ab") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(
                f"{self._path}: The file of runs cannot be written ({error.strerror})."
            ) from None


def _parsed(line: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(content := json.loads(line), dict):
            return content
    return {}
