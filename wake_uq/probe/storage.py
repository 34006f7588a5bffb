"""Turns the dataclasses of a calibration into JSON-ready values and back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np


def encode(value: Any) -> Any:
    """Plain lists, dicts, strings and numbers, with None for NaN."""
    if is_dataclass(value):
        parts = {field.name: encode(getattr(value, field.name)) for field in fields(value)}
        return {"kind": type(value).__name__, **parts}
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, np.ndarray) and value.dtype == bool:
        return {"mask": value.astype(int).tolist()}
    if isinstance(value, np.ndarray | float):
        numbers = np.asarray(value, float)
        return {"numbers": np.where(np.isnan(numbers), np.array(None), numbers).tolist()}
    return list(value) if isinstance(value, list) else value


def decode(stored: Any, kinds: Mapping[str, type]) -> Any:
    """The inverse of `encode`. Only the classes in `kinds` are ever built."""
    if not isinstance(stored, dict):
        return list(stored) if isinstance(stored, list) else stored
    if "mask" in stored:
        return np.array(stored["mask"], bool)
    if "numbers" in stored:
        numbers = np.array(stored["numbers"], float)
        return numbers if numbers.ndim else float(numbers)
    parts = {key: decode(item, kinds) for key, item in stored.items() if key != "kind"}
    return kinds[stored["kind"]](**parts) if "kind" in stored else parts
