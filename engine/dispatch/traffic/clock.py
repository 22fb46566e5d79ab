"""Times of day and durations, as people type them. Both are whole seconds."""

import re
import unicodedata

DAY = 24 * 3600

_TIME = re.compile(r"(\d{1,2})([:.h])(\d\d)(?:[:.](\d\d)(?:[.,]0+)?)? ?(?:([ap])\.?m\.?)?(?: ?\+(\d))?", re.ASCII)
_DIGITS_ONLY = re.compile(r"(\d\d?)(\d\d)", re.ASCII)
_AMOUNT = r"(\d{1,7}(?:[.,]\d{1,2})?) ?"
_UNITS = re.compile(
    rf"(?:{_AMOUNT}h(?:ours?)?)? ?(?:{_AMOUNT}(?:m|mins?|minutes?|'))? ?(?:{_AMOUNT}(?:s|secs?|seconds?|\"))?", re.ASCII
)
_ELAPSED = re.compile(r"(\d{1,2}):([0-5]\d):([0-5]\d)", re.ASCII)


def time_of_day(text: str) -> int | None:
    """`8:05`, `08:05:30`, `8.05`, `0805`, `8:05 pm`, and `24:05` or `0:05+1` for the next day. None if it is none."""
    text = _DIGITS_ONLY.sub(r"\1:\2", text) if _DIGITS_ONLY.fullmatch(text := _plain(text)) else text
    if not (found := _TIME.fullmatch(text)):
        return None
    hours, minutes, seconds, days = (int(found[group] or 0) for group in (1, 3, 4, 6))
    if minutes > 59 or seconds > 59 or hours > 47 or (found[5] and not 1 <= hours <= 12):
        return None
    if found[5]:
        hours = hours % 12 + (12 if found[5] == "p" else 0)
    return days * DAY + hours * 3600 + minutes * 60 + seconds


def duration(text: str) -> int | None:
    """`90 s`, `1.5 min`, `1 min 30 s` or `0:01:30`, with or without a sign. None if it is none of these."""
    text = _plain(text)
    sign, text = -1 if text.startswith("-") else 1, text[text.startswith(("+", "-")) :].lstrip()
    found = _ELAPSED.fullmatch(text) or _UNITS.fullmatch(text)
    if not text or not found:
        return None
    amounts = (float(amount.replace(",", ".")) for amount in found.groups("0"))
    return sign * round(sum(amount * unit for amount, unit in zip(amounts, (3600, 60, 1), strict=True)))


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().replace("\u2212", "-").split())


def shown(time: int) -> str:
    """`08:05:30`. Hours count on past midnight."""
    time += DAY if time < 0 else 0
    return f"{time // 3600:02}:{time // 60 % 60:02}:{time % 60:02}"
