"""Installed outside the checkout, the package must bring its samples, theme and guide along."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("engine", "dashboard", "sample_data")
PIP = [sys.executable, "-m", "pip", "--quiet"]
ALONE = ["--no-deps", "--no-build-isolation", "--no-index"]

PROBE = """
import json, dashboard.__main__ as launcher, engine, sample_data
from engine.search.guide.network import shipped_guide
print(json.dumps({
    "homes": [module.__file__ for module in (launcher, engine, sample_data)],
    "stops": sorted(len(sample.load().stops) for sample in sample_data.SAMPLES),
    "themed": "theme.primaryColor" in launcher.server_options("127.0.0.1", 1),
    "layers": len(shipped_guide().weights),
}))
"""


def copy_of_the_source(folder):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    return folder


def wheel(folder):
    subprocess.run([*PIP, "wheel", *ALONE, "--wheel-dir", folder, copy_of_the_source(folder)], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    git = [
        "git",
        "-C",
        copy_of_the_source(folder),
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
    ]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "test", "--no-gpg-sign"]):
        subprocess.run([*git, *command], check=True)
    return f"git+{folder.as_uri()}"


def files_of(root):
    found = (path for package in PACKAGES for path in (root / package).rglob("*") if path.is_file())
    return {path.relative_to(root) for path in found if "__pycache__" not in path.parts}


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_greenhaul_is_whole_and_opens(source, tmp_path):
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *ALONE, "--target", site, source(tmp_path / "source")], check=True)
    assert files_of(site) == files_of(ROOT)

    elsewhere = {"cwd": site, "env": {**os.environ, "PYTHONPATH": str(site)}, "text": True}
    found = json.loads(subprocess.check_output([sys.executable, "-c", PROBE], **elsewhere))
    assert all(Path(home).is_relative_to(site) for home in found.pop("homes"))
    assert found == {"stops": [25, 40, 50, 100, 1_000], "themed": True, "layers": 3}

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [next(site.glob("bin/greenhaul*")), "--no-browser", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, **elsewhere) as server:
        watchdog = threading.Timer(90, server.kill)
        watchdog.start()
        try:
            assert f"http://127.0.0.1:{port}" in server.stdout.readline()
            assert build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}", timeout=30).status == 200
        finally:
            watchdog.cancel()
            server.kill()
