"""How a field of a data class says what it may hold, and how a planner meets it.

A declaration stands in the field's annotation:

    height_m: Annotated[float, Number("The height", 1, 6, METRES)] = 3.3

The type says whether the field may be None and whether a number must be whole. A `Setting` around the
declaration adds a label, a key and words. The checks, the settings file, saved scenarios, the sidebar's
widgets, the descriptions of a change and docs/reference/settings.md all read these.
"""

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, fields
from functools import cache
from types import MappingProxyType, NoneType
from typing import Annotated, Any, get_args, get_origin

from engine.problem.checks import InputError, check_choice, check_number
from engine.problem.setting_units import NO_UNIT, Unit


@dataclass(frozen=True)
class Number:
    """From `low` to `high` in the held unit. A complaint begins with `subject`."""

    subject: str
    low: float
    high: float
    unit: Unit = NO_UNIT

    def check(self, value: object, field: "Field") -> None:
        # Nearly every value is a plain number in range, and a large day has tens of thousands of them.
        is_plain = type(value) is int or (type(value) is float and not field.is_whole)
        if is_plain and self.low <= value <= self.high:  # type: ignore[operator]
            return
        check_number(
            value, field.name, self.subject, self.low, self.high, self.unit.held, whole=field.is_whole
        )


@dataclass(frozen=True)
class Among:
    """One of a few numbers. A complaint begins with `subject`."""

    subject: str
    numbers: tuple[int, ...]

    def check(self, value: object, field: "Field") -> None:
        if value not in self.numbers:
            *others, last = map(str, self.numbers)
            allowed = f"{', '.join(others)} or {last}"
            raise InputError(f"{self.subject} must be {allowed}, not {value}.", field=field.name)


@dataclass(frozen=True)
class Flag:
    """True or false."""

    def check(self, value: object, field: "Field") -> None:
        if not isinstance(value, bool):
            allowed = "true, false or left out" if field.is_optional else "true or false"
            raise InputError(f"{field.name} must be {allowed}.", field=field.name)


@dataclass(frozen=True, eq=False)
class Choice:
    """One of some `names`, which may map to their labels. A complaint calls the value a `noun`."""

    noun: str
    names: Collection[str]

    @property
    def labels(self) -> Mapping[str, str]:
        if isinstance(self.names, Mapping):
            return self.names
        return {name: name for name in self.names}

    def check(self, value: object, field: "Field") -> None:
        check_choice(value, field.name, self.noun, self.names)


@dataclass(frozen=True)
class Text:
    """Text of a length. The `complaint` may name the `{value}` and the `{longest}` length."""

    complaint: str
    _: KW_ONLY
    shortest: int = 0
    longest: int | None = None

    def check(self, value: object, field: "Field") -> None:
        if not isinstance(value, str) or not self.shortest <= len(value) <= (self.longest or len(value)):
            raise InputError(self.complaint.format(value=value, longest=self.longest), field=field.name)


Kind = Number | Among | Flag | Choice | Text


@dataclass(frozen=True)
class Setting:
    """A field that a planner sets. Most need no more than a `kind`, a `label` and a `meaning`."""

    kind: Kind
    _: KW_ONLY
    # The name on its widget, without the unit.
    label: str
    # Whole sentences, for the reference table.
    meaning: str = ""
    # What None means, in a few words. An empty widget shows them.
    blank: str = ""

    # Its key in the settings file, where the value is then in the typed unit. With no key, the file uses the
    # field's name and the held unit.
    key: str = ""
    # The complaint about a 0 in that file, where a planner might write one to switch the setting off.
    if_zero: str = ""
    # Whether the template of that file lists it, and the comment beside it there.
    in_template: bool = True
    hint: str = ""

    has_widget: bool = True
    # How far one click moves it, in the typed unit.
    step: float = 1.0
    # The ends of a slider in the typed unit, where they are not those of the range.
    usual: tuple[float, float] | None = None
    tooltip: str | None = None

    # How a scenario's description gives the value, which stands at the braces. By default, after the label.
    # With "", descriptions leave the setting out.
    phrase: str | None = None
    # The phrase for None or, in a field that cannot be None, for false or 0.
    phrase_off: str = ""
    # What follows "planned for" once it has changed. By default, "another" and its name. With "", it is
    # told as a change to its whole part of the day.
    another: str | None = None

    def __repr__(self) -> str:
        """Short, because `help` prints it in the data class's signature."""
        return f"Setting({self.label!r})"


@dataclass(frozen=True, kw_only=True, slots=True)
class Field:
    """A declared field of a data class."""

    name: str
    kind: Kind
    is_optional: bool
    is_whole: bool

    @property
    def unit(self) -> Unit:
        return self.kind.unit if isinstance(self.kind, Number) else NO_UNIT


@dataclass(frozen=True, kw_only=True, slots=True)
class SettingField(Field):
    """A field that is declared as a `Setting`. `default` is `dataclasses.MISSING` where it has none."""

    setting: Setting
    default: Any

    @property
    def key(self) -> str:
        """Its key in the settings file."""
        return self.setting.key or self.name

    @property
    def key_size(self) -> float:
        """One unit of its key, in the held unit."""
        return self.unit.size if self.setting.key else 1

    @property
    def slider_ends(self) -> tuple[float, float]:
        """For a number, in the typed unit."""
        assert isinstance(self.kind, Number)
        return self.setting.usual or (self.kind.low / self.unit.size, self.kind.high / self.unit.size)

    @property
    def caption(self) -> str:
        """The label with the typed unit, unless it names that unit already: `Longest shift, hours`."""
        label = self.setting.label
        if not self.unit.typed or self.unit.typed in label.split():
            return label
        return f"{label}, {self.unit.typed}"

    @property
    def noun(self) -> str:
        """Its name inside a sentence: `fuel price`."""
        name = self.setting.label
        if isinstance(self.kind, Number):
            name = self.kind.subject.removeprefix("The ").removeprefix("A ")
        return name[0].lower() + name[1:]


@cache
def declared(holder: type) -> Mapping[str, Field]:
    """A data class's declared fields, by name and in their order."""
    found: dict[str, Field] = {}
    for field in fields(holder):
        if get_origin(field.type) is not Annotated:
            continue
        held, declaration = get_args(field.type)
        types = get_args(held) or (held,)
        facts: dict[str, Any] = {
            "name": field.name,
            "is_optional": NoneType in types,
            "is_whole": int in types,
        }
        if isinstance(declaration, Setting):
            found[field.name] = SettingField(
                kind=declaration.kind, setting=declaration, default=field.default, **facts
            )
        else:
            found[field.name] = Field(kind=declaration, **facts)
    return MappingProxyType(found)


@cache
def settings_of(holder: type) -> Mapping[str, SettingField]:
    """Those of its declared fields that a planner sets."""
    found = {name: field for name, field in declared(holder).items() if isinstance(field, SettingField)}
    return MappingProxyType(found)


def settings_beyond(holder: type, handled: Collection[str]) -> list[SettingField]:
    """The settings that a caller has no place or sentence of its own for, and so treats all alike."""
    return [field for name, field in settings_of(holder).items() if name not in handled]


def check_fields(record: object, instead: Mapping[str, Kind] | None = None) -> None:
    """Raise for the first declared field that is bad. `instead` has the kinds that depend on other fields."""
    holder: type = type(record)
    for name, field in declared(holder).items():
        value = getattr(record, name)
        if value is not None or not field.is_optional:
            kind = instead.get(name, field.kind) if instead else field.kind
            kind.check(value, field)


def check_given(record: object, name: str) -> None:
    """Raise unless one declared field holds a good value. Here None is not one."""
    holder: type = type(record)
    field = declared(holder)[name]
    field.kind.check(getattr(record, name), field)
