"""A fitted calibration as JSON, so that studies can reuse it without fitting again."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.text import read_bytes, read_text
from wake_uq.probe.calibration import Calibration

_JSON_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"')


def calibration_text(calibration: Calibration) -> str:
    """The file's content. Its first key, `format`, is the version."""
    keys = calibration.to_dict()
    keys["checksum"] = _checksum(keys["calibration"])
    return json.dumps(keys, ensure_ascii=False, allow_nan=False, separators=(",", ":")) + "\n"


def _checksum(stored: Any) -> str:
    """Of the values alone, so that it outlives a new layout, order of keys or spelling of the numbers."""
    values = json.loads(json.dumps(stored), parse_int=float, parse_float=lambda text: float(text) + 0.0)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def is_calibration_file(path: str | Path) -> bool:
    """Whether the file is JSON rather than a table. `read_calibration` says if it is some other JSON."""
    return bool(_JSON_START.match(read_bytes(path)))


def read_calibration(path: str | Path) -> Calibration:
    text = read_text(path)
    try:
        keys = json.loads(text)
        with np.errstate(all="ignore"):
            calibration = Calibration.from_dict(keys)
        if "checksum" in keys and keys["checksum"] != _checksum(keys["calibration"]):
            raise InputError(
                "the saved calibration was changed after it was written. Copy it again, or calibrate again."
            )
        return calibration
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise InputError(
            f"{path}: the saved calibration is damaged or cut short. Copy it again, or calibrate again."
        ) from None
