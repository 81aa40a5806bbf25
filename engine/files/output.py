"""Writing a plan to a file whose ending names its format."""

import os
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from engine.files.plan_csv import plan_to_csv
from engine.files.plan_json import plan_to_json
from engine.problem.checks import InputError
from engine.problem.plan import Plan

_WRITERS: dict[str, Callable[[Plan], str]] = {
    ".json": lambda plan: plan_to_json(plan) + "\n",
    ".csv": plan_to_csv,
}


def check_destination(path: Path) -> None:
    """Raise if a plan could not be written there, so that no search is wasted."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            f"{path}: A plan can be written as {' or '.join(_WRITERS)}. Use one of those endings."
        )
    check_writable(path)


def check_writable(path: Path) -> None:
    """Raise if no file could be written there."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: This is not a file. Choose another name.")
        if not path.parent.is_dir():
            raise InputError(f"{path}: There is no folder {path.parent}. Create it, or choose another.")
        draft = _draft_beside(path)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_plan(plan: Plan, path: Path) -> None:
    """Write the plan in the format that the path's ending names."""
    check_destination(path)
    write_atomically(path, _WRITERS[path.suffix.lower()](plan).encode(errors="replace"))


def write_atomically(path: Path, content: bytes) -> None:
    """A failure leaves any earlier file whole."""
    draft = _draft_beside(path)
    try:
        with draft.open("xb") as stream:
            if path.exists():
                draft.chmod(path.stat().st_mode)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path.resolve())
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _draft_beside(path: Path) -> Path:
    # A rename is atomic only within one file system.
    return Path(os.path.realpath(path)).with_name(f".greenhaul-{secrets.token_hex(6)}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: The file cannot be written ({error.strerror or error}). "
        "Close the file if it is open elsewhere, or choose another place."
    )
