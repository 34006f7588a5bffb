"""The data sheets that hold the entries of a summary."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from wake_uq.audit.finding import STATUSES
from wake_uq.export.columns import heading_of
from wake_uq.export.workbook.sheet import AT_95, EMPTY, Limits, Sheet, SheetColumn

Entry = Mapping[str, Any]

_HEADINGS = {
    "uncertainty_percent": "uncertainty [% of range]",
    "uncertainty_level": "U_D [% of range]",
    "difference_level": "|D| [% of range]",
    "certified_level": "certified [% of range]",
}


def summary_sheets(summary: Entry) -> list[Sheet]:
    if summary["kind"] == "audit":
        return [_findings(summary), _recomputed(summary)]
    if summary["kind"] == "calibration":
        return []
    if summary["kind"] == "comparison":
        return [_agreement(summary), _compared_results(summary), _budgets(_difference_budgets(summary))]
    budgets = {entry["label"]: entry["budget"] for entry in summary["results"].values()}
    budgets |= {f"{name} at a typical point": lines for name, lines in summary.get("typical_budget", {}).items()}
    return [
        _results(summary),
        _ranges(summary),
        _budgets(budgets),
        _sobol(summary),
        _sources(summary),
        _quantities(summary),
    ]


def input_sheet(summary: Entry) -> Sheet:
    files = [{"file": name, "SHA-256": checksum} for name, checksum in summary.get("inputs", {}).items()]
    return _records("Input files", "The checksums of the files that this result rests on.", files)


def _records(name: str, note: str, rows: Sequence[Entry], rounded: Iterable[str] = (), limits: Limits = None) -> Sheet:
    """A sheet with a column for each key. The `rounded` ones follow `limits`, or else the row's uncertainty."""
    limits = limits or [row.get("uncertainty") for row in rows]
    columns = [
        SheetColumn(
            key[0].upper() + key[1:],
            [row.get(key) for row in rows],
            limits if key in rounded else None,
            "share" if "share" in key else "plain" if key in ("value", "limit") else "digits",
        )
        for key in dict.fromkeys(key for row in rows for key in row)
    ]
    return Sheet(name, note, columns)


def _picked(entry: Entry, *keys: str) -> dict[str, Any]:
    return {_HEADINGS.get(key, key.replace("_", " ")): entry[key] for key in keys if key in entry}


def _with_unit(name: str, summary: Entry) -> str:
    return heading_of(name, summary).removesuffix(" [-]")


def _results(summary: Entry) -> Sheet:
    numbers = ("value", "uncertainty", "bias", "precision", "standard_uncertainty")
    rows = []
    for entry in summary["results"].values():
        freedom = float("inf") if entry["dof"] is None and entry["uncertainty"] else entry["dof"]
        row = {"result": entry["label"]} | _picked(entry, *numbers) | {"degrees of freedom": freedom}
        if drawn := entry.get("monte_carlo"):
            row |= dict(zip(("Monte Carlo low", "Monte Carlo high"), drawn["interval"], strict=True))
        rows.append(row | {"flags": " ".join(entry["flags"])})
    rounded = ["value", "uncertainty", "bias", "precision", "Monte Carlo low", "Monte Carlo high"]
    return _records("Results", AT_95, rows, rounded)


def _ranges(summary: Entry) -> Sheet:
    keys = ("range", "bias", "bias_share", "precision", "precision_share", "uncertainty", "uncertainty_percent")
    ranges = summary.get("ranges", {})
    rows = [{"quantity": _with_unit(name, summary)} | _picked(entry, *keys) for name, entry in ranges.items()]
    note = f"The 95 % bias and precision limits are means over the points, and the shares are of U². {EMPTY}"
    return _records("Ranges", note, rows, ["bias", "precision", "uncertainty"])


def _budgets(budgets: Mapping[str, Sequence[Entry]]) -> Sheet:
    keys = ("source", "kind", "sensitivity", "contribution", "share")
    rows = [{"quantity": name} | _picked(line, *keys) for name, lines in budgets.items() for line in lines]
    # A third digit of the largest contribution lines them up, and keeps rounding noise out.
    limits = [max(x["contribution"] or 0 for x in lines) / 10 for lines in budgets.values() for _ in lines]
    note = "A contribution is at 95 %, and for a field is the rms over its points. A share is of the variance."
    return _records("Budgets", note, rows, ["contribution"], limits)


def _sobol(summary: Entry) -> Sheet:
    headings = {
        "linear_share": "linear share",
        "first_order": "first-order share",
        "first_order_ci": "first-order share ±",
        "total": "total share",
        "total_ci": "total share ±",
    }
    analysed = {entry["label"]: entry.get("sobol") for entry in summary["results"].values()}
    analysed |= {f"Least certain {e['label']}": e.get("sobol") for e in summary.get("least_certain", {}).values()}
    rows = [
        {"result": label, "source": index["source"]} | {heading: index[key] for key, heading in headings.items()}
        for label, sobol in analysed.items()
        for index in (sobol["indices"] if sobol else [])
    ]
    note = "Shares of the variance, from a source alone and together with others. Each ± is a 95 % confidence interval."
    return _records("Sobol indices", note, rows)


def _sources(summary: Entry) -> Sheet:
    keys = ("limit", "distribution", "shared_by", "during")
    rows = [{"source": own["name"], "acts on": own["on"]} | _picked(own, *keys) for own in summary.get("sources", [])]
    return _records("Sources", "The bias sources that the study declares.", rows)


def _quantities(summary: Entry) -> Sheet:
    keys = ("value", "unit", "limit", "standard_uncertainty", "dof", "kind", "distribution", "note")
    rows = [{"input": name} | _picked(entry, *keys) for name, entry in summary.get("quantities", {}).items()]
    return _records("Inputs", "An empty dof is infinite. Units are labels: none is converted.", rows)


def _agreement(summary: Entry) -> Sheet:
    keys = ["points", "agreeing", "mean_difference", "mean_abs_difference", "mean_uncertainty", "dynamic_range"]
    keys += ["difference_level", "uncertainty_level", "facility_bias", "certified_level", "p_value", "verdict"]
    rows = [
        {"quantity": _with_unit(name, summary)} | ({"facility": facility} if facility else {}) | _picked(own, *keys)
        for name, entry in summary["components"].items()
        for facility, own in entry.get("facilities", {"": entry}).items()
    ]
    return _records("Agreement", f"A point agrees where |D| ≤ U_D, the 95 % uncertainty of D. {EMPTY}", rows)


def _compared_results(summary: Entry) -> Sheet:
    rows = []
    for entry in summary["results"].values():
        if "by_facility" in entry:
            figures = {name: (own["value"], own["uncertainty"]) for name, own in entry["by_facility"].items()}
            differences = {f"{name} − reference": own for name, own in entry["by_facility"].items()}
        else:
            names = [own["name"] for own in summary["measurements"]]
            figures = {name: (entry[k], entry[f"{k}_uncertainty"]) for name, k in zip(names, "ab", strict=True)}
            differences = {" − ".join(names): entry}
        figures |= {name: (own["difference"], own["difference_uncertainty"]) for name, own in differences.items()}
        rows += [
            {"result": entry["label"], "of": name, "value": value, "uncertainty": limit}
            for name, (value, limit) in figures.items()
        ]
    return _records("Results", f"Uncertainties are at 95 %. {EMPTY}", rows, ["value", "uncertainty"])


def _difference_budgets(summary: Entry) -> dict[str, Sequence[Entry]]:
    return {
        (f"D of {name} for {facility}" if facility else f"D of {name}"): own["budget"]
        for name, entry in summary["components"].items()
        for facility, own in entry.get("facilities", {"": entry}).items()
    }


def _recomputed(summary: Entry) -> Sheet:
    rows = [
        _picked(line, "entry", "printed", "recomputed", "allowed", "outcome") for line in summary.get("recomputed", [])
    ]
    return _records("Recomputed", "Each printed entry against the others. Allowed is what their rounding allows.", rows)


def _findings(summary: Entry) -> Sheet:
    keys = ("rule", "status", "message", "measured", "limit", "source", "remedy", "waiver", "evidence")
    used = [key for key in keys if any(finding.get(key) for finding in summary["findings"])]
    findings = sorted(summary["findings"], key=lambda finding: STATUSES.index(finding["status"]))
    rows = [_picked(finding, *used) for finding in findings]
    return _records("Findings", "A rule without data is not assessed, never passed.", rows)
