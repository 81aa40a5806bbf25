"""Street maps kept on disk, by the content of the files that they came from."""

import hashlib
import io
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from engine.compiler.folders import cache_root
from engine.files.output import write_atomically
from engine.files.spreadsheet.source import File
from engine.files.streets.osm import Arrays, Box
from engine.problem.checks import InputError

_MOST_KEPT = 20


def cached(files: Sequence[File], box: Box, build: Callable[[], Arrays]) -> Arrays:
    """What `build` gives for these files and this box. A cache that cannot be used only costs time."""
    path = cache_root() / "streets" / f"{_key(files, box)}.npz"
    with (
        suppress(OSError, ValueError, EOFError, zipfile.BadZipFile),
        np.load(io.BytesIO(path.read_bytes())) as kept,
    ):
        arrays = dict(kept)
        with suppress(OSError):
            path.touch()
        return arrays
    arrays = build()
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **arrays)
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, packed.getvalue())
        for old in sorted(path.parent.glob("*.npz"), key=lambda each: -each.stat().st_mtime)[_MOST_KEPT:]:
            old.unlink()
    return arrays


def _key(files: Sequence[File], box: Box) -> str:
    """The code that reads a map is part of its key. So are the names of heights, which place a tile."""
    here = Path(__file__).parent
    engine = Path(__file__).parents[2]
    sources = [*sorted(here.glob("*.py")), engine / "problem" / "streets.py", engine / "roads" / "pieces.py"]
    digest = hashlib.sha256(repr((box, [file.name for file in files[1:]])).encode())
    for content in (*(source.read_bytes() for source in sources), *(file.data for file in files)):
        digest.update(hashlib.sha256(content).digest())
    return digest.hexdigest()[:32]
