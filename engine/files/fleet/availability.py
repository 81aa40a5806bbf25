"""Which vehicles a fleet table says cannot drive today."""

import re

from engine.files.column_headings import meanings_of
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.quoting import key
from engine.files.spreadsheet.table import Table
from engine.files.spreadsheet.yes_no import NO, YES

_CAN_DRIVE = re.compile(
    r"(is|vehicle)?(avail(able|ability)?|active|enabled|inservice|inuse|use|operational|roadworthy|dispo"
    r"|disponi(ble|vel|bile|bilidad|bilidade|bilite|bilita)|a[ct]tiv[oa]|ativ[oa]|actif|enservic(e|io)"
    r"|verfugbar(keit)?|aktiv|einsatzbereit|beschikbaar(heid)?|actief|inzetbaar)(today)?"
)
_CANNOT_DRIVE = re.compile(
    r"(un|not)available|inactive|disabled|outofservice|notinservice|off(the)?road|vor|sold|retired|broken(down)?"
    r"|(in|under|en|em)?(maintenance|repair|workshop|garage|mantenimiento|taller|manutencao|oficina|panne"
    r"|wartung|werkstatt|reparatur|onderhoud|manutenzione|officina)|(in|no|nao|non)disponi(ble|vel|bile)"
    r"|ina[ct]?tiv[oa]|inactif|inaktiv|inactief|fueradeservicio|horsservice|fuoriservizio|nichtverfugbar"
    r"|nietbeschikbaar|defe[ck]t"
)


def unavailable_rows(table: Table) -> dict[int, list[int]]:
    """By column, the rows with a no under Available, a yes under Off road, or a status such as In repair."""
    found = {}
    for at in table.unused():
        heading = table.layout.headings[at]
        if _CANNOT_DRIVE.fullmatch(key(heading)):
            against = YES
        elif _CAN_DRIVE.fullmatch(key(heading)):
            against = NO
        elif "status" in meanings_of(heading):
            against = frozenset()
        else:
            continue
        words = {row.number: key(cells.text(row.cells[at])) for row in table.rows if at < len(row.cells)}
        found[at] = [row for row, word in words.items() if word in against or _CANNOT_DRIVE.fullmatch(word)]
    return found
