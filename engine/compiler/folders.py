"""Where compiled kernels and street maps are kept between runs."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_root() -> Path:
    """It may not exist, or be writable."""
    chosen = os.environ.get("GREENHAUL_CACHE")
    return Path(chosen) if chosen else user_cache_path("greenhaul", appauthor=False)
