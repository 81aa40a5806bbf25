"""Times and amounts as a planner writes them."""

from collections.abc import Sequence

DAY_S = 86_400.0


def clock(seconds: float) -> str:
    """Seconds after the planning day's midnight as `08:05`, or `01:30 (+1 day)`."""
    days, minutes = divmod(round(seconds / 60), 24 * 60)
    text = f"{minutes // 60:02d}:{minutes % 60:02d}"
    return text if days == 0 else f"{text} ({days:+d} day{'' if abs(days) == 1 else 's'})"


def duration(seconds: float) -> str:
    """A length of time as `40 s`, `25 min` or `2 h 05 min`."""
    if 0 < seconds < 59.5:
        return f"{max(1, round(seconds))} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours == 0:
        return f"{minutes} min"
    return f"{hours} h" if minutes == 0 else f"{hours} h {minutes:02d} min"


def kilograms(mass_kg: float) -> str:
    """A mass as `4,100 kg`, with decimals only where it has them."""
    return f"{mass_kg:,.2f}".rstrip("0").rstrip(".") + " kg"


def metres(length_m: float) -> str:
    """A distance as `240 m` or `3.2 km`."""
    return f"{round(length_m, -1):.0f} m" if length_m < 995 else f"{length_m / 1_000:,.1f} km"


def listed(items: Sequence[object], limit: int | None = None) -> str:
    """`3, 7 and 9`, or the first `limit` of them and `and 12 more`."""
    words = [str(item) for item in items[:limit]]
    if len(items) > len(words):
        words.append(f"{len(items) - len(words):,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    """`1 stop`, `1,000 stops`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
