"""What tomllib and pydantic refuse, said in the terms of the user's file."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from wake_uq.formats.toml_choices import allowed_by
from wake_uq.formats.wording import did_you_mean, quoted, shortened

_MOST_PROBLEMS = 8
_EXPECTED = {
    "string": "text in double quotes",
    "path": "a file name in double quotes",
    "float": "a plain number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "list": "a list in square brackets",
    "tuple": "a list in square brackets",
    "dict": "a section with keys of its own",
    "model": "a section with keys of its own",
}


def explain_syntax(complaint: str, text: str, place: str) -> str:
    """A message for a file that is not TOML, from tomllib's complaint."""
    cause = complaint.partition(" (at ")[0]
    lines = text.rstrip().split("\n")
    position = re.search(r"\(at line (\d+)", complaint)
    number = min(int(position[1]), len(lines)) if position else len(lines)
    line = lines[number - 1].strip()
    if re.search("[“”„‘’]", line):
        remedy = 'Replace the curly quotes with straight ones (").'
    elif "overwrite" in cause or "twice" in cause:
        remedy = "Give each key and [section] once; a section that repeats has double brackets."
    elif "=" not in line and number == 1 and re.search(r"[,;\t]", line):
        remedy = "This looks like a table. Give the TOML file that names it."
    elif re.match(r"\w*[^\x00-\x7f]\w*\s*=", line):
        remedy = 'Put a name with other letters than a to z in quotes, like "Δt" = 1.'
    elif re.search(r"[=\[]\s*-?[\d.]+,\d", line):
        remedy = "Write numbers with a decimal point."
    else:
        remedy = 'Write key = value, with text and quantities in quotes ("6 m"), and close every bracket.'
    return f"{place}, line {number}: `{shortened(line)}` is not valid TOML ({cause}). {remedy}"


def explain_invalid(error: ValidationError, data: Any, model: type[BaseModel], place: str) -> str:
    """A message with a line for each key that does not fit `model`."""
    problems: dict[tuple[str | int, ...], str] = {}
    mistyped = set()
    # Unknown keys come first: a mistyped key explains the missing one.
    for detail in sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden"):
        path, value = _follow(detail, data)
        known = _keys_at(model, path[:-1])
        if detail["type"] == "extra_forbidden":
            hint = did_you_mean(str(path[-1]), known)
            mistyped.add((path[:-1], hint))
            cause = _unknown(str(path[-1]), value, known, model)
        elif detail["type"] == "missing" and (path[:-1], did_you_mean(str(path[-1]), known)) in mistyped:
            continue
        else:
            cause = _cause(detail, path, value)
        # The empty key stands for a section as a whole.
        whole_section = path and isinstance(value, dict) and detail["type"] == "value_error"
        names = _name([*path, ""])[:-1] if whole_section else _name(path)
        problems.setdefault(path, f"{', '.join([place, *names])}: {cause}")
    lines = list(problems.values())
    rest = [f"There are {len(lines) - _MOST_PROBLEMS} more problems."] if len(lines) > _MOST_PROBLEMS else []
    return "\n".join(lines[:_MOST_PROBLEMS] + rest)


def _unknown(key: str, value: Any, known: list[str], model: type[BaseModel]) -> str:
    is_section = isinstance(value, dict) or (isinstance(value, list) and any(isinstance(x, dict) for x in value))
    hint = did_you_mean(key, known)
    what = "section" if is_section else "key"
    if homes := list(dict.fromkeys(_homes(key, model))):
        return f"this {what} is not known here.{hint} It belongs {' or '.join(homes[:3])}."
    return f"this {what} is not known." + (hint or f" Remove it, or use one of {quoted(known)}.")


def _homes(key: str, model: type[BaseModel], heading: str = "") -> Iterator[str]:
    """Where in the file `key` would be known. A key typed below the wrong heading is the commonest slip in TOML."""
    if key in _fields(model):
        yield f"under {heading}" if heading else "at the top, above the first section"
    for name, annotation in _fields(model).items():
        dotted = f"{heading.strip('[]')}.{name}".lstrip(".")
        if get_origin(annotation) is not dict:
            for inner in _models_in(annotation):
                yield from _homes(
                    key, inner, f"[[{dotted}]]" if get_origin(annotation) in (list, tuple) else f"[{dotted}]"
                )


def _follow(detail: ErrorDetails, data: Any) -> tuple[tuple[str | int, ...], Any]:
    """The keys that lead to the fault, without pydantic's names for union members, and the value there."""
    path = []
    steps = detail["loc"]
    for number, step in enumerate(steps, 1):
        if (isinstance(data, dict) and step in data) or (
            isinstance(data, list) and isinstance(step, int) and step < len(data)
        ):
            path.append(step)
            data = data[step]  # type: ignore[index]
        elif number == len(steps) and detail["type"] in ("missing", "extra_forbidden"):
            path.append(step)
    return tuple(path), data


def _name(path: Sequence[str | int]) -> list[str]:
    """The place as the user sees it, such as `[[probe]] number 2` and `key "method"`."""
    if not path:
        return []
    *before, last = path
    if isinstance(last, int):
        return [*_name(before), f"item {last + 1}"]
    sections = [
        f"[[{_dotted(before[:position])}]] number {step + 1}"
        for position, step in enumerate(before)
        if isinstance(step, int)
    ]
    if before and isinstance(before[-1], str):
        sections.append(f"[{_dotted(before)}]")
    return [*sections, f'key "{last}"']


def _dotted(path: Sequence[str | int]) -> str:
    return ".".join(key for key in path if isinstance(key, str))


def _cause(detail: ErrorDetails, path: Sequence[str | int], value: Any) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    shown = shortened(json.dumps(value, ensure_ascii=False, default=str))
    section = _dotted(path)
    expected = _EXPECTED.get(kind.partition("_")[0]) if kind.endswith(("type", "parsing", "float", "number")) else None
    if kind == "missing":
        return "this is required but missing. Add it."
    if kind in ("value_error", "assertion_error"):
        return str(context["error"])
    if kind in ("literal_error", "enum", "union_tag_invalid"):
        listed = context.get("expected") or context["expected_tags"]
        given = context.get("tag", value)
        hint = did_you_mean(str(given), re.findall(r"'([^']*)'", listed))
        choices = listed.replace("'", '"')
        return f"{quoted([given])} is not one of the choices.{hint} Use {choices}."
    if kind in ("list_type", "tuple_type") and isinstance(value, dict):
        return f"this section can repeat. Write [[{section}]], with double brackets."
    if kind in ("dict_type", "model_type") and isinstance(value, list):
        return f"this section cannot repeat. Write [{section}] once, with single brackets."
    if expected and isinstance(value, str) and kind.startswith(("float", "int")):
        return f"{shown} is not {expected}. Write it without quotes or a unit, and with a point for any decimals."
    if expected:
        return f"{shown} is not {expected}. Write {expected}."
    return f"{shown} cannot be used. {detail['msg'].replace('Input should', 'It should')}."


def _keys_at(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    """The keys that the section at `path` may have."""
    models = [model]
    for step in path:
        # A list index or a name chosen by the user matches no field, and leaves the models as they are.
        fields = [_fields(candidate)[step] for candidate in models if step in _fields(candidate)]
        models = [inner for field in fields for inner in _models_in(field)] or models
    return list(dict.fromkeys(str(key) for candidate in models for key in _fields(candidate)))


def _fields(model: type[BaseModel]) -> dict[str | int, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    return (each for each in allowed_by(annotation) if isinstance(each, type) and issubclass(each, BaseModel))
