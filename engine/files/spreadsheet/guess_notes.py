"""The notes by which a reader says that it had to guess. Their type tells them from its other notes."""


class Guess(str):
    """A note on something that the reader could not be sure of, so that the user should check it."""


class SheetGuess(Guess):
    """On the choice among several sheets that would fit."""


class ColumnGuess(Guess):
    """On what columns were read as."""
