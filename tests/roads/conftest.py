import pytest

from engine.files.streets import cache


@pytest.fixture(autouse=True)
def maps_folder(tmp_path, monkeypatch):
    """Each test has its own cache of maps."""
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path)
    return tmp_path / "streets"
