"""Which rows are the depot, which are pickups, and which are no stops at all."""

import re
from collections.abc import Sequence
from functools import lru_cache

from engine.files import cells
from engine.files.grid import Cell, Row
from engine.files.table import Table
from engine.files.tables.headings import meanings_of, words_of
from engine.files.tables.layout import is_value
from engine.files.wording import folded, key, listed, quoted

_YES = frozenset(
    {"1", "x", "y", "yes", "true", "si", "sim", "oui", "ja", "j", "s", "wahr", "vrai", "waar", "vero"}
)
_NO = frozenset({"0", "n", "no", "false", "nao", "non", "nein", "nee", "falsch", "faux", "onwaar", "falso"})
_LETTERS = {"c": "customer", "d": "customer", "t": "customer", "p": "pickup"}
_MAIN = re.compile(r"\b(main|central[e]?|principal[e]?|our|the)\b|\b(haupt|zentral|hoofd)|\d+")
_TOTAL = re.compile(
    r"\b((grand|sub|sous|gran)[- ]?)?(tota+l(s|es?|en|i)?|totais|totaux)\b"
    r"|\b(gesamt|zwischen|end)?(summe|ergebnis)\b"
    r"|\b(gesamt|insgesamt|sum|suma|soma|somme|somma|som|eindtotaal)\b|^\*+$"
)


@lru_cache(maxsize=1_024)
def role_named(text: str) -> str:
    """`depot`, `pickup` or `customer` for a cell under `type`; the empty string if it is none of them."""
    meanings = meanings_of(text)
    if key(text) in _LETTERS:
        return _LETTERS[key(text)]
    if meanings and meanings <= {"depot", "origin", "from", "to", "stop"} and meanings - {"to", "stop"}:
        return "depot"
    if names_depot(text):
        return "depot"
    if meanings & {"customer", "delivery", "order", "stop", "service"} - (
        {"order", "stop", "customer"} if "pickup" in meanings else set()
    ):
        return "customer"
    return "pickup" if "pickup" in meanings else ""


def names_depot(text: str) -> bool:
    """Whether the text is a word for a depot and no more: `Warehouse` is, and `Home Depot` is not."""
    plain = _MAIN.sub(" ", folded(text[:40]))
    words = words_of(plain) if len(plain.split()) <= 4 else ()
    spelt_out = key(plain) in ("distributioncentre", "distributioncenter", "centrodedistribucion")
    return spelt_out or (len(words) == 1 and "depot" in words[0].meanings)


def are_types(sample: Sequence[Cell]) -> bool:
    """Whether these cells say what kind of place each row is. One depot among other words is enough."""
    found = [role_named(cells.text(cell)) for cell in sample]
    return "depot" in found or 2 * sum(map(bool, found)) >= len(found)


def are_flags(sample: Sequence[Cell]) -> bool:
    """Whether these cells say yes to a row or two, and no to any others."""
    words = [key(cells.text(cell)) for cell in sample]
    return set(words) <= _YES | _NO and sum(word in _YES for word in words) <= 2


def roles_of(table: Table) -> dict[int, str]:
    """The rows that are marked as a depot or a pickup. Failing that, a row named as the depot is it."""
    written = {row: cells.text(cell) for row, cell in table.filled("type").items()}
    roles = {row: role_named(text) for row, text in written.items()}
    letters = [key(text) for text in written.values()]
    if letters.count("d") == 1 and set(letters) <= {"c", "d"}:  # Elsewhere D is for delivery.
        roles |= {row: "depot" for row, text in written.items() if key(text) == "d"}
    if unknown := [row for row, role in roles.items() if not role]:
        words = listed([quoted(word) for word in dict.fromkeys(written[row] for row in unknown)])
        table.note(
            f"Took {words} to mean a customer. The types are depot, customer and pickup.", unknown, "type"
        )
    roles |= {row: "depot" for row, cell in table.filled("is_depot").items() if key(cells.text(cell)) in _YES}
    if "depot" not in roles.values() and table.choices.depot is None:
        named = [
            row.number for row in table.rows if not roles.get(row.number) and _looks_like_depot(table, row)
        ]
        if len(named) == 1:
            table.note("Took this row to be the depot, going by its name. That is a guess.", named)
            roles[named[0]] = "depot"
    return roles


def _looks_like_depot(table: Table, row: Row) -> bool:
    """Named `Depot`, or named `Leeds depot` and with nothing to deliver."""
    load = table.cell(row, "delivery_kg")
    if load != "" and cells.rough_number(load) != 0:
        return False
    labels = [cells.text(table.cell(row, name)) for name in ("id", "name")]
    if "delivery_kg" in table.matches and not cells.rough_number(table.cell(row, "pickup_kg")):
        labels += [word for label in labels for word in re.split(r"[\s_-]+", label)]
    return any(names_depot(label) for label in labels if not is_value(label))


def skip_clutter(table: Table, needed: Sequence[str], summed: Sequence[str]) -> None:
    """Leave out totals, repeated headings and remarks: rows that lack what is `needed`, and are no orders."""
    totals, repeats, remarks = [], [], []
    headings = table.layout.headings
    sums = [dict.fromkeys(summed, 0.0) for _ in ("of all rows", "since the last total")]
    for row in table.rows:
        amounts = {name: cells.rough_number(table.cell(row, name)) or 0 for name in summed}
        if not any(re.search(r"[1-9]", str(table.cell(row, name))) for name in needed):
            texts = [cells.text(cell) for cell in row.cells if cell != ""]
            adds_up = any(
                a > 0 and abs(a - so_far[name]) <= 0.005 * a for name, a in amounts.items() for so_far in sums
            )
            if len(texts) > 1 and texts == [heading for heading in headings if heading]:
                repeats.append(row.number)
                continue
            if _is_total(table, row, adds_up):
                totals.append(row.number)
                sums[1] = dict.fromkeys(summed, 0.0)
                continue
            if _is_remark(table, row, texts):
                remarks.append((row.number, texts[0]))
        for so_far in sums:
            for name, amount in amounts.items():
                so_far[name] += amount
    table.skip(totals, "Skipped as a row of totals.")
    table.skip(repeats, "Skipped, because it repeats the headings.")
    if remarks:
        table.skip([row for row, _ in remarks], f"Skipped as a remark or a rule: {quoted(remarks[0][1])}.")


def is_word_for_total(text: str) -> bool:
    """Whether the text says `Total` or `Sum of 12 orders`, with nothing in it that could be a name."""
    rest = _TOTAL.sub(" ", folded(text))
    return rest != folded(text) and all(word.meanings for word in words_of(re.sub(r"\d", " ", rest)))


def _is_total(table: Table, row: Row, adds_up: bool) -> bool:
    """A customer may be called Total too, but then has an id beside its name, or other words in it."""
    words = [folded(cell) for cell in row.cells if isinstance(cell, str) and cell and not is_value(cell)]
    labels = [label for name in ("id", "name") if (label := cells.text(table.cell(row, name)))]
    marked = [word for word in words if _TOTAL.search(word)]
    if not marked:
        return adds_up and not words and not labels and row is table.rows[-1] and len(table.rows) > 2
    alone = len(labels) < 2 and all(map(is_word_for_total, marked))
    return (
        adds_up or alone or any(re.search(r"sub|zwischen|sous|grand|general|geral", text) for text in marked)
    )


def _is_remark(table: Table, row: Row, texts: list[str]) -> bool:
    if all(re.fullmatch(r"[-=_*+]{3,}", text) for text in texts):
        return True
    if len(texts) > 1 or len(table.layout.headings) < 3 or not isinstance(row.cells[0], str):
        return False
    name = table.matches.get("name")
    may_be_a_name = name is not None and name.at == 0 and not re.search(r":|\d[-/.]\d+[-/.]\d", texts[0])
    return row.cells[0].startswith(("#", "//")) or (len(row.cells[0].split()) >= 3 and not may_be_a_name)
