"""Hypothesis strategies that damage a sound file, and the one thing asked of a reader: no other error than ours."""

import copy
import re
from contextlib import suppress

from hypothesis import strategies as st

from wake_uq import InputError

_STRAYS = [*"\"'\n\t,;*=#[](){}-.9²\0\\ e“", "", " ZONE ", "X_Value", "9" * 5000]
_NUMBERS = ["", "0", "-1", "1e308", "-1e308", "1e-320", "1e999", "nan", "inf", "99999999999"]
ABSENT = object()


def is_read_or_refused(read, *arguments):
    with suppress(InputError):
        read(*arguments)


@st.composite
def damaged_text(draw, text):
    """With up to three slips: a stray sign, a gap, an early end or an extreme number."""
    for _ in range(draw(st.integers(1, 3))):
        numbers = [match.span() for match in re.finditer(r"-?\d[\d.]*", text)]
        if numbers and draw(st.booleans()):
            (start, end), new = draw(st.sampled_from(numbers)), draw(st.sampled_from(_NUMBERS))
        else:
            start, new = draw(st.sampled_from(range(len(text) + 1))), draw(st.sampled_from(_STRAYS))
            end = start + draw(st.sampled_from([0, 1, 8, len(text)]))
        text = text[:start] + new + text[end:]
    return text


@st.composite
def damaged_bytes(draw, content):
    start, new = draw(st.sampled_from(range(len(content)))), draw(st.binary(min_size=1, max_size=4))
    return content[:start] + new + (content[start + len(new) :] if draw(st.integers(0, 4)) else b"")


@st.composite
def damaged_keys(draw, keys, values):
    """With one key or item, at any depth, left out or given one of `values`."""
    keys = copy.deepcopy(keys)
    holder, key = draw(st.sampled_from(list(_places(keys))))
    if (value := draw(st.sampled_from([ABSENT, *values]))) is ABSENT:
        del holder[key]
    else:
        holder[key] = value
    return keys


def _places(holder):
    for key in holder if isinstance(holder, dict) else range(min(len(holder), 2)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])
