"""The words for units, in the languages that headings are read in."""

from engine.files.spreadsheet.quoting import folded

_UNIT_WORDS = {
    "kg": "kg kgs kgm kilo kilos kilogram kilograms kilogramos kilogramm kilogrammes quilos chili",
    "t": "t tn ton tons tonne tonnes tonnen tonelada toneladas tonnellate mt",
    "lb": "lb lbs pound pounds libras",
    "g": "g gr gram grams gramos gramas gramm grammes grammi",
    "oz": "oz ounces",
    # Only the metric quintal: the Spanish and English ones are about half of it.
    "q": "qli quintale quintali quintaux dz doppelzentner dezitonnen",
    "min": "min mins mn minute minutes minutos minuten minuti",
    "h": "h hr hrs hs hours horas heures std stunden uur uren ore",
    "s": "s sec secs second seconds seg segundos secondes sek sekunden seconden secondi",
    "hhmm": "hhmm hhmmss hh mm ss",
    "km": "km kms kilometres kilometers kilometer kilometros quilometros chilometri",
    "m": "m metres meters meter metros metri",
    "cm": "cm centimetres centimeters",
    "mm": "millimetres millimeters",
    "mi": "mi mile miles millas milhas meilen",
    "ft": "ft feet",
    "kmh": "kmh kph",
    "mph": "mph",
    "ms": "ms",
    "c": "c celsius",
}
UNIT_OF_WORD = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
# These name a unit only where they stand alone, and not as a word of a heading.
_SYMBOLS = {
    "to": "t", "km/h": "kmh", "m/s": "ms", "°c": "c", "hh:mm": "hhmm", "q": "q", "q.li": "q", "mm": "mm",
}  # fmt: skip


def unit_named(text: str) -> str:
    """The unit that this text is, such as `lb` for `Lbs.`, or the empty string."""
    word = folded(text).strip(" .()[]")
    return _SYMBOLS.get(word) or UNIT_OF_WORD.get(word, "")
