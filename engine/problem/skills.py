"""What a stop needs of a vehicle, such as a tail lift."""

from collections.abc import Iterable

from engine.problem.checks import InputError


def skill_key(skill: str) -> str:
    """What spellings of one skill share: `Tail-lift` is `tail lift`."""
    return "".join(letter for letter in skill.casefold() if letter not in " -_.\t\xa0")


def checked_skills(skills: Iterable[str]) -> tuple[str, ...]:
    """As a tuple. One text is one skill, not its letters."""
    listed = (skills,) if isinstance(skills, str) else tuple(skills)
    for skill in listed:
        if not isinstance(skill, str) or not skill_key(skill):
            raise InputError(f"A skill must be text and not empty, not {skill!r}.", field="skills")
    return listed


def lacking(needed: Iterable[str], offered: Iterable[str]) -> list[str]:
    """The needed skills that are not offered."""
    keys = set(map(skill_key, offered))
    return [skill for skill in needed if skill_key(skill) not in keys]
