import socket

import pytest
from streamlit import config

from dashboard import __main__ as launcher


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]


def test_a_busy_port_is_named(busy_port, capsys):
    with pytest.raises(SystemExit, match="2"):
        launcher.main(["--port", str(busy_port)])
    assert f"Port {busy_port} is in use" in capsys.readouterr().err


def test_with_no_port_the_next_free_one_is_taken(busy_port, monkeypatch):
    monkeypatch.setattr(launcher, "USUAL_PORTS", range(busy_port, busy_port + 50))
    assert launcher.free_port("127.0.0.1", None) > busy_port


@pytest.mark.parametrize("port", ["0", "70000", "eighty"])
def test_a_bad_port_is_refused(port, capsys):
    with pytest.raises(SystemExit, match="2"):
        launcher.main(["--port", port])
    assert "1 to 65535" in capsys.readouterr().err


def test_the_server_is_private_and_quiet_by_default(monkeypatch):
    passed = {}
    monkeypatch.setattr("streamlit.web.bootstrap.load_config_options", passed.update)
    monkeypatch.setattr("streamlit.web.bootstrap.run", lambda *_: None)
    monkeypatch.setattr(launcher, "_announce", lambda *_: None)
    launcher.main([])
    expected = {
        "server.address": "127.0.0.1",
        "server.maxUploadSize": 200,
        "browser.gatherUsageStats": False,
        "client.showErrorDetails": "none",
        "logger.hideWelcomeMessage": True,
    }
    assert expected.items() <= passed.items()
    assert passed.keys() <= config.get_config_options().keys()
