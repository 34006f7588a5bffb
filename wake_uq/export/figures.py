"""The report's figures as files, numbered as in the Word file."""

import io
import re
from typing import Any

import matplotlib

from wake_uq.export.subject import INDEX, Files, Subject, index_text, numbered_name
from wake_uq.report.figures import RED, house_style

_DOTS_PER_INCH = 300
# Without a date, equal input gives an equal file.
_METADATA: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def figure_files(subject: Subject, file_format: str) -> Files:
    files: Files = {}
    captions = {}
    for number, (section, block) in enumerate(subject.figures, start=1):
        title = block.figure.axes[0].get_title("left") or re.split(r"[,.] | with | \(| up to ", block.caption)[0]
        name = f"{numbered_name(number, section.title, title)}.{file_format}"
        files[f"{file_format}/{name}"], captions[name] = picture(subject, number, file_format), block.caption
    return files | {f"{file_format}/{INDEX}": index_text(captions, subject.document.simulated)}


@house_style()
def picture(subject: Subject, number: int, file_format: str) -> bytes:
    """A figure, counted from 1, at print quality. It is drawn once however many formats hold it."""
    if (number, file_format) not in subject.pictures:
        figure, buffer = subject.figures[number - 1][1].figure, io.BytesIO()
        mark = "SIMULATED" * subject.document.simulated
        stamp = figure.text(0.995, 0.008, mark, color=RED, size=7.5, weight="bold", ha="right", va="bottom")
        # Publishers refuse the default Type 3 fonts.
        with matplotlib.rc_context({"pdf.fonttype": 42}):
            figure.savefig(buffer, format=file_format, dpi=_DOTS_PER_INCH, metadata=_METADATA[file_format])
        stamp.remove()
        subject.pictures[number, file_format] = buffer.getvalue()
    return subject.pictures[number, file_format]
