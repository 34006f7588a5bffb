"""Random budgets that are correct before printing, in the three shapes and at several roundings."""

import numpy as np

ROUNDINGS = (".1g", ".2g", ".3g", ".5g", ".1e", ".3e", ".2f", ".4f", ".17g")


def plain(number, form):
    """As a paper prints it: 1200, not 1.2e+03."""
    text = format(number, form)
    return np.format_float_positional(float(text), trim="-") if form.endswith("g") else text


def by_source(generator, form, slip=None):
    """`slip` names the entry that is printed 20 % too large."""
    count = generator.integers(3, 9)
    limits = 10 ** generator.uniform(-1, 2, count)
    slopes = generator.choice([-1, 1], count) * 10 ** generator.uniform(-0.5, 1, count) / limits**0.5
    parts, scatter = abs(limits * slopes), generator.uniform(1, 20)
    bias = np.linalg.norm(parts)
    whole = np.hypot(bias, scatter)
    shares = 100 * parts**2 / whole**2
    wrong = {name: 1.2 if name == slip else 1 for name in ("contribution", "share", "B", "U")}
    shown, largest = parts.copy(), parts.argmax()
    shown[largest] *= wrong["contribution"]
    shares[largest] = shares[largest] + 10 if slip == "share" else shares[largest]
    rows = [["Source", "Limit", "Sensitivity", "Contribution", "Share (%)"]]
    for k, numbers in enumerate(zip(limits, slopes, shown, shares, strict=True)):
        rows.append([f"Gauge {k + 1}", *(plain(x, form) for x in numbers)])
    rows.append(["Bias limit B", "", "", plain(bias * wrong["B"], form), plain(100 * bias**2 / whole**2, form)])
    rows.append(["Precision limit P", "", "", plain(scatter, form), plain(100 * scatter**2 / whole**2, form)])
    return [*rows, ["Total uncertainty U", "", "", plain(whole * wrong["U"], form), "100"]]


def by_quantity(generator, form, slip=None):
    rows = [["Quantity", "Range", "B", "Share of B (%)", "P", "Share of P (%)", "U", "U in % of range"]]
    for name in ("u", "v", "w", "uu"):
        bias, scatter = 10 ** generator.uniform(-0.5, 1.5, 2)
        whole = np.hypot(bias, scatter)
        size = whole * generator.uniform(10, 60)
        wrong = slip if name == "v" else None
        share = 100 * bias**2 / whole**2
        numbers = [size, bias, share + 10 * (wrong == "share"), scatter, 100 - share]
        numbers += [whole * (1.2 if wrong == "U" else 1), 100 * whole / size * (1.2 if wrong == "percentage" else 1)]
        rows.append([name, *(plain(x, form) for x in numbers)])
    return rows


def sideways(generator, form, slip=None):
    return list(zip(*by_quantity(generator, form, slip), strict=True))


def write(path, rows):
    path.write_text("".join(",".join(row) + "\n" for row in rows), encoding="utf-8")
    return path
