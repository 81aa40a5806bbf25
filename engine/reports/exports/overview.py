"""The workbook's sheets about the plan as a whole: Summary, Routes and Assumptions."""

from collections.abc import Iterator, Mapping, Sequence

from engine.problem.day import Day
from engine.problem.plan import Plan, Route
from engine.problem.words import counted, duration
from engine.reports import allocation, colours, statements, wording
from engine.reports.exports.route_columns import working_day_columns
from engine.reports.exports.sheets import (
    ALERT,
    BOLD,
    CLOCK,
    HEADING,
    HOURS,
    HUNDREDTHS,
    MUTED,
    PERCENT,
    RULED,
    TENTHS,
    TEXT,
    TITLE,
    TOTAL,
    WHOLE,
    WRAPPED,
    Column,
    Sheet,
    Styled,
)
from engine.reports.exports.visits import Round

_LINK = {"font_color": colours.BRAND, "underline": 1, "bold": True}
_LATE_STOPS_NAMED = 10


def write_summary(sheet: Sheet, day: Day, plan: Plan, rounds: Sequence[Round]) -> None:
    """The totals, the cost by part, and whatever needs a decision."""
    sheet.set_widths([44, 18, 26])
    sheet.line("Delivery plan", TITLE)
    sheet.line(f"From {wording.depots(day)}: {wording.weather(plan.conditions)}", MUTED)
    _section(sheet, "The day", "", "")
    for name, value, style, unit in (
        ("Total cost", plan.total_cost, HUNDREDTHS | BOLD, day.prices.currency),
        ("Stops served", plan.stops_served, WHOLE, f"of {day.order_count:,}"),
        ("Stops on time", plan.stops_on_time, WHOLE, f"of {plan.stops_served:,}"),
        ("Vehicles used", len(plan.routes), WHOLE, ""),
        ("Distance", plan.distance_km, TENTHS, "km"),
        ("Time out of the depot", sum(map(_time_out_s, plan.routes)), HOURS, "hours and minutes"),
        ("Fuel", plan.fuel_l, TENTHS, "litres"),
        ("CO₂e", plan.co2e_kg, TENTHS, "kg"),
        ("CO₂e, well to wheel", plan.co2e_well_to_wheel_kg, TENTHS, "kg"),
    ):
        sheet.cells([name, value, unit], [TEXT | RULED, style | RULED, TEXT | RULED | MUTED | {"indent": 1}])

    _section(sheet, "Cost", day.prices.currency, "Share")
    styles = [TEXT, HUNDREDTHS, PERCENT]
    parts = plan.cost.parts
    for part in _cost_parts(plan):
        row = [_part_name(part), parts[part], parts[part] / plan.total_cost]
        sheet.cells(row, [style | RULED for style in styles])
    sheet.cells(["Total", plan.total_cost, None], [style | TOTAL for style in styles])

    _section(sheet, "Needs attention", "", "")
    for text in (problems := list(_problems(plan, rounds))):
        sheet.line(text, {"font_color": colours.ALERT})
    if not problems:
        sheet.line("Nothing: every stop is served on time, and no rule is broken.")


def _section(sheet: Sheet, title: str, *units: str) -> None:
    sheet.row += 1
    sheet.cells([title, *units], [HEADING, *[HEADING | {"align": "right"}] * len(units)])


def _problems(plan: Plan, rounds: Sequence[Round]) -> Iterator[str]:
    if plan.unassigned:
        yield f"{counted(len(plan.unassigned), 'stop')} not served. The sheet Unassigned says why."
    for each in rounds:
        yield from (f"Broken rule. {each.vehicle}: {text}" for text in each.route.violations)
    late = [(visit, each) for each in rounds for visit in each.stops if visit.leg.late_s]
    for visit, each in sorted(late, key=lambda pair: -pair[0].leg.late_s)[:_LATE_STOPS_NAMED]:
        yield f"{each.vehicle} is {duration(visit.leg.late_s)} late at {visit.place.label}."
    if len(late) > _LATE_STOPS_NAMED:
        yield f"The sheet Stops shows {counted(len(late) - _LATE_STOPS_NAMED, 'more late stop')}."


def _cost_parts(plan: Plan) -> list[str]:
    return [part for part, cost in plan.cost.parts.items() if cost]


def _part_name(part: str) -> str:
    return wording.COST_PARTS.get(part, part.replace("_", " ").capitalize())


def _time_out_s(route: Route) -> float:
    return route.return_s - route.depart_s


def write_routes(sheet: Sheet, day: Day, plan: Plan, rounds: Sequence[Round], links: Sequence[str]) -> None:
    """A row for each route, which links to its driver's sheet, and a row of totals."""
    parts = _cost_parts(plan)
    money = f" ({day.prices.currency})" if day.prices.currency else ""
    extra = working_day_columns(day, plan)
    columns = [
        *(Column(heading, TEXT) for heading in ("Vehicle", "Type")),
        *(Column(heading, WHOLE) for heading in ("Stops", "Late stops")),
        *(Column(heading, CLOCK) for heading in ("Leaves", "Back")),
        Column("Time out (h:mm)", HOURS),
        Column("Peak load", PERCENT),
        *(column for column, _ in extra),
        *(
            Column(name, TENTHS)
            for name in ("Distance (km)", "Fuel (L)", "CO₂e (kg)", "CO₂e, well to wheel (kg)")
        ),
        *(Column(_part_name(part) + money, HUNDREDTHS) for part in parts),
        Column(f"Total cost{money}", HUNDREDTHS | BOLD),
        Column("Broken rules", WRAPPED | ALERT, None if plan.violations else 9),
    ]

    def figures(priced: Plan | Route) -> list[float]:
        used = [priced.distance_km, priced.fuel_l, priced.co2e_kg, priced.co2e_well_to_wheel_kg]
        return [*used, *(priced.cost.parts[part] for part in parts), priced.cost.total]

    def row(each: Round, link: str) -> list[object]:
        route = each.route
        late = Styled(each.late_stops, ALERT if each.late_stops else {})
        return [
            *(Styled(each.vehicle, _LINK, link), each.kind.label, len(each.stops), late),
            *(route.depart_s, route.return_s, _time_out_s(route)),
            max(leg.load_kg for leg in route.legs) / each.kind.payload_kg,
            *(read(each) for _, read in extra),
            *figures(route),
            " ".join(route.violations),
        ]

    rows = list(map(row, rounds, links))
    counts = plan.stops_served, plan.stops_served - plan.stops_on_time
    total = [
        "Total",
        None,
        *counts,
        None,
        None,
        sum(map(_time_out_s, plan.routes)),
        None,
        *[None] * len(extra),
        *figures(plan),
        None,
    ]
    sheet.fit(columns, [*rows, total])
    sheet.listing(columns, rows, frozen=1)
    # An empty row keeps the totals out of the sorting and filtering.
    sheet.page.set_row(sheet.row, 4)
    sheet.row += 1
    sheet.cells(total, [column.style | TOTAL | {"indent": int(column.style is TEXT)} for column in columns])


def write_assumptions(sheet: Sheet, day: Day, plan: Plan) -> None:
    """What the figures rest on."""
    now = plan.conditions
    topics = statements.assumptions(day)
    weather = [
        ("Wind", wording.wind(now) if now.wind_ms else "None"),
        ("Temperature", wording.condition(now, "temperature_c")),
        ("Road surface", wording.condition(now, "surface").capitalize()),
    ]
    reading = [
        ("CO₂e by stop", allocation.METHOD),
        ("Well to wheel", "CO₂e with the fuel’s production and supply"),
        ("Advised speed", "The speed to cruise at wherever limits and traffic allow it"),
        ("Times", "To the nearest minute; +1d is on the next day"),
        ("Routes", _origin(plan)),
    ]
    topics = {"Conditions": weather, **topics, "Reading this workbook": reading}
    if day.notes:
        topics["Notes on the files read"] = [("Note", note) for note in day.notes]
    write_facts(sheet, "Assumptions", topics)


def write_facts(sheet: Sheet, title: str, topics: Mapping[str, Sequence[tuple[str, object]]]) -> None:
    """Names beside their values, by topic."""
    sheet.set_widths([24, 72])
    sheet.line(title, TITLE)
    for topic, pairs in topics.items():
        _section(sheet, topic, "")
        for pair in pairs:
            sheet.cells(pair, [WRAPPED | RULED | BOLD, WRAPPED | RULED])


def _origin(plan: Plan) -> str:
    if (search := plan.search) is None:
        return "Given, and then checked and priced"
    if search.stopped_by == "proof":
        return "Proven the best under the exact model, whose speeds come in levels, when it was planned"
    return (
        f"The best found in {counted(search.iterations, 'round')} and {search.seconds:.1f} s of search "
        f"({search.method}, seed {search.seed}), and not proven optimal"
    )
