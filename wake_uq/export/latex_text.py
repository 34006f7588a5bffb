"""Plain text as ASCII LaTeX that prints it literally, with no package."""

import re
import unicodedata

from wake_uq.export.subject import one_line

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega"
)
_CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
_MATHS = {
    **{
        chr(first + offset): f"\\{name}" if len(name) > 1 else f"\\mathrm{{{name}}}"
        for first, names in ((ord("α"), _GREEK), (ord("Α"), _CAPITALS))
        for offset, name in enumerate(names.split())
    },
    "±": r"\pm", "×": r"\times", "÷": r"\div", "·": r"\cdot", "≤": r"\leq", "≥": r"\geq", "≈": r"\approx",
    "≠": r"\neq", "∞": r"\infty", "√": r"\surd", "∂": r"\partial", "∫": r"\int", "∑": r"\Sigma", "∆": r"\Delta",
    "→": r"\rightarrow", "←": r"\leftarrow", "†": r"\dagger", "•": r"\bullet", "°": r"^\circ", "′": r"^\prime",
    "″": r"^{\prime\prime}", "−": "-", "<": "<", ">": ">", "|": "|",
}  # fmt: skip
_SIGNS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    # After the \\ that ends a row, these would be read as its options.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    **{sign: f"${maths}$" for sign, maths in _MATHS.items()},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}", "–": "{--}", "—": "{---}", "‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}",
    "§": r"\S{}", "£": r"\pounds{}", "€": r"\texteuro{}", "‰": r"\textperthousand{}", "⁄": "/", "ß": r"\ss{}",
    "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ł": r"\l{}",
    "Ł": r"\L{}", "ı": r"\i{}",
}  # fmt: skip
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_SCRIPTS = {"<super>": "textsuperscript", "<sub>": "textsubscript"}
_LIGATURES = re.compile(r"([-',])(?=\1)")
_LONG_WORD = 16


def escaped(text: str) -> str:
    return " ".join(map(_word, unicodedata.normalize("NFC", one_line(text)).split(" ")))


def _word(word: str) -> str:
    """A checksum or a path may break anywhere, or it would run out of its column."""
    if len(word) > _LONG_WORD:
        return r"\allowbreak{}".join(map(_character, word))
    return "{}".join("".join(map(_character, part)) for part in _LIGATURES.sub("\\1\0", word).split("\0"))


def _character(character: str) -> str:
    """A letter that pdfLaTeX has no font for is shown by its number."""
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return f"{{[}}U+{ord(character):04X}{{]}}"
    if len(parts) == 2 and parts[0].isascii() and parts[0].isalpha() and parts[1] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1]]}{{{parts[0]}}}"
    plain = "".join(map(_character, parts))
    script = _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0])
    return f"\\{script}{{{plain}}}" if script else plain
