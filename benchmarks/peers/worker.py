"""One run in a process of its own, since OR-Tools and highspy each bring their own HiGHS."""

import importlib
import json
import sys
from pathlib import Path

if __name__ == "__main__":
    solver, file, seconds, seed, out = sys.argv[1:]
    outcome = importlib.import_module(f"benchmarks.peers.with_{solver}").run(
        Path(file), float(seconds), int(seed)
    )
    Path(out).write_text(json.dumps(outcome), encoding="utf-8")
