"""A trained predictor, and its file: versioned plain JSON, which holds no code."""

import datetime as dt
import json
from dataclasses import dataclass

from engine.files.history import KINDS
from engine.files.spreadsheet.source import Source, decode, load
from engine.files.versions import check_format
from engine.learning.applied import Applied
from engine.learning.demand import Customer, Demand
from engine.learning.fuel import Fuel
from engine.learning.network import Net, Scaling
from engine.learning.traffic import Traffic
from engine.learning.validation import Validation
from engine.problem.checks import InputError, check_choice
from engine.problem.day import Day
from engine.problem.units import in_file_units
from engine.store.parts.day import FUEL_CORRECTION
from engine.store.parts.shapes import (
    ListOf,
    Record,
    Tagged,
    one_of,
)
from engine.store.parts.wrapping import blaming

MARK = "greenhaul predictor"
_FORMAT = 1
_MODELS = {"demand": Demand, "pickup": Demand, "travel": Traffic, "fuel": Fuel}
_TITLES = {"demand": "Deliveries", "pickup": "Pickups", "travel": "Traffic"}


@dataclass(frozen=True, kw_only=True)
class Predictor:
    """What `learn` found in a history: the MLP's model if it won the `validation`, and else the baseline's.

    `kind` is `demand`, `pickup`, `travel` or `fuel`. `source` names the history, and `last_date` is its last
    day. `notes` say how it was read and what was left out. `model` may change between releases.
    """

    kind: str
    source: str
    last_date: dt.date | None = None
    notes: tuple[str, ...] = ()
    validation: Validation
    model: Demand | Traffic | Fuel

    def __post_init__(self) -> None:
        check_choice(self.kind, "kind", "kind of history", KINDS)
        if not isinstance(self.model, _MODELS[self.kind]):
            raise InputError(f"This is no model of {self.kind}.", field="model")
        if isinstance(self.model, Demand) and self.last_date is None:
            raise InputError("A predictor of demand needs its history's last date.", field="last_date")

    @property
    def title(self) -> str:
        """What it predicts. Of two with one title, the later undoes the earlier."""
        return f"Fuel of {self.model.label}" if isinstance(self.model, Fuel) else _TITLES[self.kind]

    @property
    def needs_date(self) -> bool:
        """Whether `apply` needs a date."""
        return not isinstance(self.model, Fuel)

    def apply(self, day: Day, date: dt.date | None = None) -> Applied:
        """The day with the prediction for this date in it. Only fuel needs no date."""
        if in_file_units(day):
            return Applied(
                day, left=("Kept the day: a Solomon or VRPLIB file has no real units to predict.",)
            )
        if isinstance(self.model, Fuel):
            return self.model.apply(day)
        if not isinstance(date, dt.date):
            raise InputError(f"Predicting {self.title.lower()} needs the date of the day.", field="date")
        date = dt.date(date.year, date.month, date.day)  # A datetime is a date too.
        if isinstance(self.model, Traffic):
            return self.model.apply(day, date)
        amount = "pickup" if self.kind == "pickup" else "delivery"
        return self.model.apply(day, amount, self.last_date or date, date)

    def to_json(self) -> str:
        """The content of a file that `read_predictor` opens, in this release and every later one."""
        document = {"file": MARK, "format": _FORMAT, **PREDICTOR.write(self)}
        lines = (
            f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in document.items()
        )
        return "{\n" + ",\n".join(lines) + "\n}\n"


def read_predictor(source: Source) -> Predictor:
    """Open what `Predictor.to_json` wrote. A damaged file raises InputError, which names the key at fault."""
    file = load(source)
    if MARK.encode() not in file.data.replace(b"\0", b""):
        raise file.error("This is not a predictor. Make one with: greenhaul learn HISTORY --out NAME.json")
    text = decode(file, [])
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise file.error(f"The file is damaged: it is not valid JSON ({error}). Learn it again.") from None
    if not isinstance(document, dict) or document.pop("file", None) != MARK:
        raise file.error(f'This is not a predictor, which is JSON whose "file" is "{MARK}".')
    check_format(file, document.pop("format", None), newest=_FORMAT)
    with blaming(file):
        predictor: Predictor = PREDICTOR.read(document, "")
    return predictor


_SCALING = Record(Scaling)
_NET = Record(Net, {"scaling": _SCALING})
_CUSTOMER = Record(Customer, sparse=True)
_VALIDATION = Record(Validation, {"unit": one_of(("kg", "min", "l"))})
_DEMAND = Record(Demand, {"customers": ListOf(_CUSTOMER), "nets": ListOf(_NET)})
_TRAFFIC = Record(Traffic)
_FUEL = Record(Fuel, {"correction": FUEL_CORRECTION})
_MODEL = Tagged("of", {"demand": _DEMAND, "traffic": _TRAFFIC, "fuel": _FUEL})
PREDICTOR = Record(
    Predictor,
    {
        "kind": one_of(KINDS),
        "validation": _VALIDATION,
        "model": _MODEL,
    },
)
