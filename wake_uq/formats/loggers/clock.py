"""Dates and times of day, as loggers write them."""

import re
from datetime import datetime

_TIME_OF_DAY = re.compile(r"(?i)(?<![\d:])(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_DAY_FIRST = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})")
_ZONE = re.compile(r"(Z|[+-]\d\d:?\d\d)$")


def seconds_of_day(text: str) -> float | None:
    """The time of day in `text`, whatever date stands beside it."""
    match = _TIME_OF_DAY.search(text)
    if not match:
        return None
    hour = int(match[1])
    if half_of_day := match[4]:
        hour = hour % 12 + (12 if half_of_day.lower() == "pm" else 0)
    return hour * 3600 + int(match[2]) * 60 + float((match[3] or "0").replace(",", "."))


def moment(text: str) -> datetime | None:
    """The date and time in `text`, local unless it names a zone. None also for 01/02/2024, which is ambiguous."""
    text = text.strip()
    year_first, day_first, seconds = _YEAR_FIRST.match(text), _DAY_FIRST.match(text), seconds_of_day(text)
    date = year_first.groups() if year_first else day_first.groups()[::-1] if day_first else None
    if date is None or seconds is None:
        return None
    year, month, day = map(int, date)
    minutes, microseconds = divmod(int(seconds * 1e6), 60_000_000)
    zone = _ZONE.search(text)
    clock = f"{minutes // 60:02}:{minutes % 60:02}:{microseconds / 1e6:09.6f}{zone[0] if zone else ''}"
    try:
        found = datetime.fromisoformat(f"{year:04}-{month:02}-{day:02}T{clock}")
        # A clock that was never set gives 1904 or 1970.
        return (found if zone else found.astimezone()) if year > 1970 else None
    except (ValueError, OverflowError, OSError):
        return None
