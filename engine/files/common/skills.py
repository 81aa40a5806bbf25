"""Skills in a table: a list in one cell, or a column of yes and no for each."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from engine.files.spreadsheet import cells, lenient_columns, yes_no
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quantities import mostly
from engine.files.spreadsheet.quoting import folded, key, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.files.spreadsheet.yes_no import NO
from engine.problem.checks import InputError
from engine.problem.skills import skill_key

# The usual skills, and other words for each.
_USUAL = {
    "tail lift": r"tail(gate)?lift|liftgate|hayon|(lade)?bordwand|hebebuhne|laadklep|trampilla"
    "|spondaidraulica",
    "refrigerated": r"refrigera\w+|refrigeree?|chill(ed|er)|fridge|reefer|cool(ed|ing)|coldchain|frigo\w*"
    r"|(ge)?kuhl(t|ung)?|(ge)?koel(d|ing)",
    "frozen": r"frozen|freezer|tiefkuhl(ung)?|surgele|congelado|diepvries",
    "crane": r"crane|hiab|(lade)?kran|grue|grua|kraan",
    "forklift": r"forklift|moffett|(mitnahme|gabel)?stapler|kooiaap",
    "dangerous goods": r"adr|hazmat|hazardous(goods)?|dangerousgoods|gefahrgut",
    "two crew": r"(two|2)(crew|man|person|people)(crew|delivery|lift)?",
}
_PREFIX = "skill_"
_ASKS = re.compile(r"^(needs?|requires?|skill) | (needed|required)$")
_OFFERS = re.compile(r"^(has|is|with) | (fitted|y n|yes no)$")
_LIST = (
    r"(required|needed|vehicle)?(skills?|capabilit(y|ies))(required|needed)?|habilidades|competences"
    r"|competencias|competenze|fahigkeiten|vaardigheden"
)
_VAGUE_LIST = (
    r"(required|special|vehicle)?(equipment|requirements?|features|needs|tags)(required|needed)?"
    r"|requires|ausstattung|temp(erature)?(zone|class|control|regime)?"
)
_NOTHING = {*NO, "none", "any", "standard", "normal", "ambient", "dry"}
_BETWEEN = re.compile(r"[,;|/+&\n]")
_AND = re.compile(r"\s(?:and|und|et|en|y|e)\s", re.I)
_MOST_WORDS = 3


def _either_side(text: str) -> list[str]:
    """`crane and keys` is two skills, but `pick and pack` is one, and so "and" cuts up no sentence."""
    parts = _AND.split(text)
    return parts if any(map(usual_name, parts)) else [text]


def _listed_in(cell: Cell) -> tuple[str, ...]:
    written = (part for text in _BETWEEN.split(cells.text(cell)) for part in _either_side(text))
    parts = (part.strip(" \t\r[](){}'\"") for part in written)
    found = tuple(part for part in parts if key(part) and (key(part) == "0" or key(part) not in _NOTHING))
    if any(len(part.split()) > _MOST_WORDS for part in found):
        raise InputError(f"{quoted(cell)} is no list of skills, such as tail lift; refrigerated.")
    return () if found == ("0",) else found


COLUMN = Column(
    "skills", _listed_in, label="Skills", lenient=True, pattern=_LIST, fits=partial(mostly, _listed_in)
)


def columns_for(headings: Sequence[str], chosen: Iterable[str]) -> list[Column]:
    """A column `skill_tail_lift` for each skill that a heading, or a name that the user chose, stands for."""
    named = [name.removeprefix(_PREFIX) for name in chosen if name.startswith(_PREFIX)]
    found = {key(skill): skill.replace("_", " ") for skill in (*named, *map(_skill_headed, headings))}
    return [yes_no.column(_name_of(skill), f"Skill: {skill}") for known, skill in found.items() if known]


def settle(table: Table, *, offered: bool = False) -> None:
    """Find the columns of skills. Among those that are `offered`, one that no stop needs does no harm."""
    lenient_columns.match_patterns(table, COLUMN)
    for at, heading in lenient_columns.unused_headings(table):
        sample = table.sample(at)
        name = _name_of(_skill_headed(heading))
        if name in table.columns and yes_no.are_flags(sample):
            lenient_columns.offer(table, name, Match(at))
        elif re.fullmatch(_VAGUE_LIST, key(heading)) and _are_usual(sample, any if offered else all):
            lenient_columns.offer(table, "skills", Match(at, guess="the values are skills"))
    match = table.matches.get("skills")
    if match and table.sample(match.at) and yes_no.are_flags(table.sample(match.at)):
        heading = table.layout.headings[match.at]
        if match.chosen and key(heading) and not re.fullmatch(_LIST, key(heading)):
            table.readers["skills"] = lambda cell: (_skill_headed(heading) or heading,) * yes_no.flag(cell)
        elif not any(cells.text(cell).isdigit() for cell in table.sample(match.at)):
            table.passed_over[table.matches.pop("skills").at] = "yes and no do not say which skill"


def columns_in(table: Table) -> list[str]:
    """Our names of the columns that are read as skills."""
    return [name for name in table.matches if name == "skills" or name.startswith(_PREFIX)]


def keep_only_stated(table: Table) -> None:
    """Where the fleet is silent on skills, a mere "Tail lift" column must not leave its stops unserved."""
    for name in columns_in(table):
        match = table.matches[name]
        heading = key(table.layout.headings[match.at])
        if not (match.chosen or "skill" in heading or re.fullmatch(_LIST, heading)):
            table.passed_over[table.matches.pop(name).at] = "no fleet table says which vehicles have it"


def of_row(values: Values) -> tuple[str, ...]:
    """All that the row's cells name."""
    ticked = [name for name, value in values.items() if name.startswith(_PREFIX) and value]
    return distinct([*values.get("skills", ()), *(n.removeprefix(_PREFIX).replace("_", " ") for n in ticked)])


def distinct(skills: Iterable[str]) -> tuple[str, ...]:
    """Each skill once, in its first spelling."""
    found: dict[str, str] = {}
    for skill in skills:
        found.setdefault(skill_key(skill), skill)
    return tuple(found.values())


def usual_name(skill: str) -> str:
    """`tail lift` for `Liftgate`; the empty string for a skill of the user's own."""
    return next((name for name, words in _USUAL.items() if re.fullmatch(words, key(skill))), "")


def meaning(skill: str) -> str:
    """What all the words for one skill share."""
    return usual_name(skill) or key(skill)


def restates(skills: Iterable[str], heading: str, cell: Cell) -> bool:
    """Whether this is a column of skills, and its cell says nothing that these skills do not."""
    meant = set(map(meaning, skills))
    blank = not cells.text(cell).strip()
    try:
        if skill := _skill_headed(heading):
            return (not blank and yes_no.flag(cell)) == (meaning(skill) in meant)
        is_list = re.fullmatch(f"{_LIST}|{_VAGUE_LIST}", key(heading))
        return bool(is_list) and meant.issuperset(map(meaning, _listed_in(cell)))
    except InputError:
        return False


def _are_usual(sample: Sequence[Cell], which: Callable[[Iterable[str]], bool]) -> bool:
    def suits(cell: Cell) -> bool:
        return not (named := _listed_in(cell)) or which(map(usual_name, named))

    return mostly(suits, sample, 0.75) and mostly(lambda cell: bool(_listed_in(cell)), sample, 0.001)


def _name_of(skill: str) -> str:
    return _PREFIX + skill.replace(" ", "_")


def _skill_headed(heading: str) -> str:
    """ "Signature required" is no skill, so one that is not usual must be headed as a skill."""
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:60]).lower()))
    skill = _ASKS.sub("", _OFFERS.sub("", words))
    return skill if usual_name(skill) or (folded(words).startswith("skill ") and skill != "") else ""
