from typing import NamedTuple

import pytest

from engine.cli import main
from tests.files.uploads import STOPS


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def greenhaul(capsys, tmp_path, monkeypatch):
    """Runs a command line in a folder that holds stops.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stops.csv").write_text(STOPS, encoding="utf-8")

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        return Run(ended.value.code, *capsys.readouterr())

    return run
