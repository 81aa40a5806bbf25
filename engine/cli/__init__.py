"""The `greenhaul` command. docs/reference/commands.md describes it."""

from engine.cli.app import main

__all__ = ["main"]
