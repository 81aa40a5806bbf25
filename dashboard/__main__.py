"""Starts the dashboard's server with its own settings, whatever the working folder holds."""

import argparse
import contextlib
import errno
import os
import socket
import threading
import time
import tomllib
import webbrowser
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
USUAL_PORTS = range(8501, 8601)


def main(arguments: Sequence[str] | None = None) -> None:
    """Serve the dashboard until interrupted. Exits with 2 if the address cannot be used."""
    parser = argparse.ArgumentParser(prog="greenhaul", description="Opens the Greenhaul dashboard.")
    parser.add_argument("--port", type=_port, help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    flags = parser.parse_args(arguments)
    host = flags.host or parser.get_default("host")
    try:
        port = free_port(host, flags.port)
    except OSError as error:
        parser.exit(2, f"{error}\n")

    from streamlit.web import bootstrap  # slow to import, so only once the flags are known to be good

    options = server_options(host, port)
    bootstrap.load_config_options(options)
    threading.Thread(target=_announce, args=(host, port, not flags.no_browser), daemon=True).start()
    bootstrap.run(str(FOLDER / "app.py"), False, [], options)


def server_options(host: str, port: int) -> dict[str, Any]:
    """Streamlit's options by dotted name. As flags, they win over any config file of the user's."""
    settings = tomllib.loads((FOLDER / "assets" / "streamlit.toml").read_text(encoding="utf-8"))
    return {**_flatten(settings), "server.address": host, "server.port": port}


def free_port(host: str, wanted: int | None) -> int:
    """`wanted`, or with None the first free usual port. Raises OSError with a message for the user."""
    for port in USUAL_PORTS if wanted is None else (wanted,):
        try:
            with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
                if os.name != "nt":  # on Windows this flag would let the probe share a busy port
                    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind((host, port))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise OSError(
                    f"Cannot listen on {host}, port {port}: {error.strerror}. Check --host and --port."
                ) from error
        else:
            return port
    if wanted is None:
        raise OSError(f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are in use. Name another with --port.")
    raise OSError(f"Port {wanted} is in use. Name another with --port, or leave it out to take a free one.")


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65_535):
        raise argparse.ArgumentTypeError(f"a port is a whole number from 1 to 65535, not {text}")
    return int(text)


def _flatten(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= _flatten(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return flat


def _announce(host: str, port: int, open_browser: bool) -> None:
    """Print the address, and open it, once the server answers."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    for _ in range(600):
        with contextlib.suppress(OSError), socket.create_connection((host, port), timeout=1):
            break
        time.sleep(0.1)
    else:
        return
    print(f"Greenhaul is open at {url}  (Ctrl+C stops it)", flush=True)
    if open_browser:
        webbrowser.open(url)


if __name__ == "__main__":
    main()
