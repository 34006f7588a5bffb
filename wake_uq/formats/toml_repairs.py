"""What people type in a TOML file that is not TOML, put right where it can mean only one thing."""

import re

from wake_uq.errors import InputError
from wake_uq.formats.wording import shortened

_COMMENT = r"#[^\n]*"
# Comments and well-formed strings are matched first, so that nothing inside them is taken for a slip.
_TOKENS = re.compile(
    "|".join(
        (
            _COMMENT,
            r'"""(?:\\.|[^\\])*?"{3,5}',
            r"'''.*?'{3,5}",
            r"'[^'\n]*'",
            r'"(?P<basic>(?:\\[^\n]|[^"\\\n])*|[^"\n]*\\)"',
            r'["“”„«](?P<curly>[^"“”„«»\n]*)["“”»]',
            r"""['‘’‚](?P<curly_single>[^"'‘’‚\n]*)['‘’]""",
            r"(?P<fence>^```\w*$)",
            rf"(?P<numbers>\[(?:[-+−–\d.,;eE\s]|{_COMMENT})*+\])",
            r"(?P<value>=[ \t]*(?:[-+−–]?[\d.,]*\d\.?(?:[eE][-+]?\d+)?|(?i:true|false))(?=[ \t]*(?:[,}#]|$)))",
        )
    ),
    re.DOTALL | re.MULTILINE,
)
_DELIBERATE_ESCAPE = re.compile(r'\\(?:[\\"]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')
_SIGN_OF_A_PATH = re.compile(r"\\(?![nt])|^[A-Za-z]:\\|\.[A-Za-z]\w{0,4}$")
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}$")
_WITH_DECIMAL_COMMA = re.compile(r"[-+−–]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?")
# These come with lines copied from a web page.
_INVISIBLE = str.maketrans({"\xa0": " ", "\u202f": " ", "\u3000": " ", "\u200b": None, "\ufeff": None})


def repaired(text: str, place: str) -> str:
    """`text` as strict TOML where that is possible, with every line in its place."""

    def repair(token: re.Match[str]) -> str:
        if doubt := _doubt(token):
            line = token.string.count("\n", 0, token.start()) + 1
            raise InputError(f"{place}, line {line}: {doubt}")
        match token.lastgroup:
            case "basic" | "curly" | "curly_single" as kind:
                return f'"{_keep_backslashes(token[kind])}"'
            case "numbers":
                return _plain_numbers(token[0])
            case "value":
                return _plain_numbers(token[0].lower().replace(",", "."))
            case "fence":
                return ""
        return token[0]

    return _TOKENS.sub(repair, text.translate(_INVISIBLE))


def _doubt(token: re.Match[str]) -> str | None:
    if token["value"] and (number := _THOUSANDS.search(token[0])):
        point, whole = number[0].replace(",", "."), number[0].replace(",", "")
        return f"the comma in {number[0]} could mark decimals or thousands. Write {point} or {whole}."
    if token["numbers"]:
        # To TOML, [9,14, 9,16] is four whole numbers.
        items = re.split(r",\s+|\s*;\s*", re.sub(_COMMENT, "", token[0])[1:-1].strip().rstrip(","))
        if len(items) > 1 and "," in "".join(items) and all(map(_WITH_DECIMAL_COMMA.fullmatch, items)):
            return (
                f"`{shortened(' '.join(token[0].split()))}` seems to have decimal commas, but in a list a comma "
                "parts the numbers. Write decimal points, and a space after every comma."
            )
    return None


def _plain_numbers(text: str) -> str:
    """TOML wants the keyboard's minus, and a digit on both sides of a point."""
    text = re.sub("[−–]", "-", text)
    return re.sub(r"(?<=\d)\.(?![\d.])", ".0", re.sub(r"(?<![\d.])\.(?=\d)", "0.", text))


def _keep_backslashes(content: str) -> str:
    """Double the backslashes of a Windows path; leave true escapes alone."""
    rest = _DELIBERATE_ESCAPE.sub("", content)
    if "\\" in rest and '"' not in content and _SIGN_OF_A_PATH.search(rest):
        return content.replace("\\", "\\\\")
    return content
