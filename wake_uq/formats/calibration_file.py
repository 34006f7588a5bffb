"""A fitted calibration as JSON, so that studies can reuse it without fitting again."""

import json
import re
from pathlib import Path

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.text import read_bytes, read_text
from wake_uq.probe.calibration import Calibration

_JSON_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"')


def calibration_text(calibration: Calibration) -> str:
    """The file's content. Its first key, `format`, is the version."""
    return json.dumps(calibration.to_dict(), ensure_ascii=False, allow_nan=False, separators=(",", ":")) + "\n"


def is_calibration_file(path: str | Path) -> bool:
    """Whether the file is JSON rather than a table. `read_calibration` says if it is some other JSON."""
    return bool(_JSON_START.match(read_bytes(path)))


def read_calibration(path: str | Path) -> Calibration:
    text = read_text(path)
    try:
        with np.errstate(all="ignore"):
            return Calibration.from_dict(json.loads(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise InputError(
            f"{path}: the saved calibration is damaged or cut short. Copy it again, or calibrate again."
        ) from None
