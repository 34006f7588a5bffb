"""The report's tables as LaTeX files to input, and one file that compiles them all."""

from collections.abc import Iterable

from wake_uq.export.latex_text import escaped
from wake_uq.export.page_tables import PADDING, fitted, headline_table, is_kept_whole, with_minus_signs
from wake_uq.export.subject import INDEX, SIMULATED, Subject, index_text, numbered_name
from wake_uq.formats.output import Files
from wake_uq.formats.wording import marked_if_simulated
from wake_uq.report.document import Headline, Notice, Paragraph, Table
from wake_uq.report.methods.wording import with_subscripts

# Points. Tables are laid out for this width, and stretch or shrink to that of the page they are put on.
_TEXT_WIDTH = 450.0
_DIGIT_WIDTH = 0.52
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,array,booktabs,longtable}
\usepackage[margin=20mm,headsep=5mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\emergencystretch}{3em}
\pagestyle{myheadings}"""


def latex_files(subject: Subject) -> Files:
    document = subject.document
    captions: dict[str, str] = {}
    files: Files = {}
    body = [rf"{{\LARGE\raggedright {escaped(document.title)}\par}}\medskip", escaped(document.subtitle)]
    if document.simulated:
        body.append(rf"\textbf{{{SIMULATED}}}")
    for section in document.sections:
        if any(isinstance(block, Headline | Table | Notice) for block in section.blocks):
            body.append(rf"\section*{{{escaped(section.title)}}}")
        for block in section.blocks:
            if isinstance(block, Headline | Table):
                table = headline_table(block) if isinstance(block, Headline) else block
                name = f"{numbered_name(len(captions) + 1, table.caption)}.tex"
                files[name], captions[name] = _table(table, name.removesuffix(".tex"), subject), table.caption
                body.append(rf"\input{{{name}}}")
            elif isinstance(block, Paragraph) and section is document.sections[0]:
                body.append(escaped(block.text))
            elif isinstance(block, Notice) and block.items:
                items = "\n".join(rf"\item {escaped(item)}" for item in block.items)
                body.append(f"\\textbf{{{escaped(block.title)}}}\n\\begin{{itemize}}\n{items}\n\\end{{itemize}}")
    if subject.methods:
        files["methods.tex"] = "\n".join(map(_methods, subject.passages))
        body += [r"\section*{Methods}", r"\input{methods.tex}"]
    head = r"\markright{Simulated data}" if document.simulated else r"\markright{}"
    files["tables.tex"] = "\n\n".join([_PREAMBLE, head, r"\begin{document}", *body, "\\end{document}\n"])
    files[INDEX] = index_text(captions, document.simulated)
    return {f"latex/{name}": content for name, content in files.items()}


def _table(table: Table, label: str, subject: Subject) -> str:
    fit, columns = fitted(table, _TEXT_WIDTH, _DIGIT_WIDTH), [with_minus_signs(column) for column in table.columns]
    layout = "\n".join(
        rf"  >{{\ragged{'left' if column.numeric else 'right'}\arraybackslash}}"
        rf"p{{\dimexpr{width / _TEXT_WIDTH - 0.0001:.4f}\linewidth-2\tabcolsep}}"
        for column, width in zip(columns, fit.widths, strict=True)
    )
    header = [r"\toprule", _row(rf"\textbf{{{escaped(column.heading)}}}" for column in columns), r"\midrule"]
    caption = escaped(marked_if_simulated(table.caption, subject.document.simulated))
    rows = [_row(map(escaped, cells)) for cells in zip(*(column.cells for column in columns), strict=True)]
    if is_kept_whole(table):
        rows[:-1] = [f"{row}*" for row in rows[:-1]]
    has_intervals = any(" ± " in text for column in columns if column.numeric for text in column.cells)
    remarks = [table.note] if table.note else []
    if has_intervals and subject.summary["kind"] != "audit":
        remarks.append("Every ± is a 95 % interval.")
    note = escaped(" ".join(remarks))
    across = rf"\multicolumn{{{len(columns)}}}{{p{{\dimexpr0.99\linewidth-2\tabcolsep}}}}"
    lines = [
        r"% Needs \usepackage{array,booktabs,longtable}",
        rf"\begingroup\fontsize{{{fit.size:g}}}{{{1.25 * fit.size:g}}}\selectfont",
        rf"\setlength{{\tabcolsep}}{{{PADDING:g}pt}}\setlength{{\LTcapwidth}}{{\linewidth}}",
        r"\begin{longtable}{",
        layout + "}",
        rf"\caption{{{caption}}}\label{{tab:{subject.stem}-{label}}}\\",
        *header,
        r"\endfirsthead",
        rf"{across}{{\tablename~\thetable, continued}}\\",
        *header,
        r"\endhead",
        r"\bottomrule",
        *([rf"{across}{{{note}}}\\"] if note else []),
        r"\endlastfoot",
        *rows,
        r"\end{longtable}",
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _methods(paragraph: str) -> str:
    pieces = with_subscripts(paragraph)
    return "".join(rf"\textsubscript{{{escaped(text)}}}" if low else escaped(text) for text, low in pieces) + "\n"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
