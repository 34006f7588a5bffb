"""The bytes and the text of a file, however it was encoded."""

import codecs
import gzip
import io
import os
import re
import zlib
from pathlib import Path

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.wording import did_you_mean

MAX_BYTES = limits.FILE_MEGABYTES * limits.MEGABYTE

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Western languages seldom have this many accented letters in a row.
_FOREIGN_WORD = re.compile(r"[^\x00-\x7f]{4,}")


def read_text(path: str | Path, encoding: str | None = None, *, every_letter: bool = False) -> str:
    """The file's text with plain line ends. Unmarked text is UTF-8 or, failing that, Windows-1252.

    Other code pages keep their numbers but not their words; with `every_letter` they are refused.
    """
    return decode(read_bytes(path), str(path), encoding, every_letter=every_letter)


def read_bytes(path: str | Path) -> bytes:
    """The file's content, unpacked if it is gzipped."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name a file inside it.")
    _require_modest(os.path.getsize(path) if os.path.isfile(path) else 0, path)
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
            content = io.BytesIO()
            while content.tell() <= MAX_BYTES and (block := stream.read(2**24)):
                content.write(block)
    except FileNotFoundError:
        hint = did_you_mean(path.name, (other.name for other in path.parent.glob("*")))
        raise InputError(f"{path}: there is no such file. Check its name and folder.{hint}") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path}: the compressed file is damaged or cut short. Copy it again.") from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path}: the file cannot be read ({getattr(error, 'strerror', error)}). "
            "Check its name and permissions, and close any program that has it open."
        ) from None
    _require_modest(content.tell(), path)
    return content.getvalue()


def _require_modest(size: int, path: Path) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path}: it holds more than {MAX_BYTES // 2**20} MB. Split it into smaller files.")


def decode(content: bytes, place: str, encoding: str | None = None, *, every_letter: bool = False) -> str:
    """`content` as text. A byte-order mark overrules `encoding`."""
    declared = next((name for mark, name in _MARKS if content.startswith(mark)), encoding)
    chosen = declared or _unmarked_utf16(content)
    try:
        text = content.decode(chosen) if chosen else _utf8_or_western(content, place, every_letter)
    except LookupError:
        raise InputError(f'{place}: "{chosen}" is not an encoding. Use one like utf-8 or cp1252.') from None
    except UnicodeError:
        raise InputError(f"{place}: the file is not readable as {chosen} text. Save it as UTF-8.") from None
    if "\0" in text or "\1" in text:
        raise InputError(f"{place}: the file holds binary data, not text. Save it as UTF-8 text.")
    # Some loggers end a file with the old end-of-file character.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    for zeros, name in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 4:
            return name
    return None


def _utf8_or_western(content: bytes, place: str, every_letter: bool) -> str:
    """UTF-8, with the bytes that are not UTF-8 taken as Windows-1252: edited files often mix the two."""
    text = content.decode("utf-8", "surrogateescape")
    if text.isascii():
        return text
    if every_letter and any(_STRAY_BYTE.search(word) for word in _FOREIGN_WORD.findall(text)):
        raise InputError(f"{place}: the file is in a code page that cannot be identified. Save it as UTF-8.")
    return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
