"""Compiled kernels on disk. The cache only saves time: whatever is wrong with it, the kernel is compiled.

Numba's own cache looks at a kernel's file alone, so it keeps an old copy of a routine from another file. It
also raises on a damaged file or a full disk. Here each version of a kernel has a folder, named after its
fingerprint, and each file in it begins with a checksum.
"""

import hashlib
import os
import pickle
import secrets
import shutil
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from numba.core import caching, compiler, serialize

from engine.compiler import fingerprint
from engine.compiler.folders import cache_root

UNUSED_FOR_S = 14 * 86_400  # after which a folder is pruned
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class _KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    @cached_property
    def folder(self) -> Path:
        """Not known before the first call, since a kernel may call a routine that is defined below it."""
        return cache_root() / "kernels" / fingerprint.of_code(self._dispatcher)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        payload = _read(self._file(signature, target_context.codegen()))
        if payload is None:
            return None
        with suppress(OSError):
            os.utime(self.folder)
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # they are addresses in this process
            return
        with suppress(OSError):
            _prune(self.folder.parent)
        with suppress(OSError):
            _write(self._file(signature, compiled.codegen), serialize.dumps(compiled._reduce()))

    def _file(self, signature: Any, codegen: Any) -> Path:
        call = fingerprint.of_call(signature, codegen.magic_tuple())
        return self.folder / f"{self._dispatcher.__name__}-{call}.kernel"


def kept_on_disk(dispatcher: Any) -> Any:
    dispatcher._cache = _KernelCache(dispatcher)
    return dispatcher


def is_on_disk(dispatcher: Any) -> bool:
    with suppress(OSError):
        return any(_read(path) is not None for path in dispatcher._cache.folder.glob("*.kernel"))
    return False


def _read(path: Path) -> bytes | None:
    """None unless the file is there and whole."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum = content[:_CHECKSUM_BYTES]
    payload = content[_CHECKSUM_BYTES:]
    return payload if hashlib.sha256(payload).digest() == checksum else None


def _write(path: Path, payload: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{secrets.token_hex(6)}.tmp")
    try:
        draft.write_bytes(hashlib.sha256(payload).digest() + payload)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _prune(kernels: Path) -> None:
    """Loading a kernel renews its folder's date, so another installation that is in use keeps its own."""
    for folder in kernels.iterdir():
        if time.time() - folder.stat().st_mtime > UNUSED_FOR_S:
            shutil.rmtree(folder, ignore_errors=True)
