"""The report's figures as files, numbered as in the Word file."""

import re

from wake_uq.export.subject import INDEX, Subject, index_text, numbered_name
from wake_uq.formats.output import Files
from wake_uq.report.figures import figure_bytes

_DOTS_PER_INCH = 300


def figure_files(subject: Subject, file_format: str) -> Files:
    files: Files = {}
    captions = {}
    for number, (section, block) in enumerate(subject.figures, start=1):
        title = block.figure.axes[0].get_title("left") or re.split(r"[,.] | with | \(| up to ", block.caption)[0]
        name = f"{numbered_name(number, section.title, title)}.{file_format}"
        files[f"{file_format}/{name}"], captions[name] = picture(subject, number, file_format), block.caption
    return files | {f"{file_format}/{INDEX}": index_text(captions, subject.document.simulated)}


def picture(subject: Subject, number: int, file_format: str) -> bytes:
    """A figure, counted from 1, at print quality. It is drawn once however many formats hold it."""
    if (number, file_format) not in subject.pictures:
        figure, simulated = subject.figures[number - 1][1].figure, subject.document.simulated
        subject.pictures[number, file_format] = figure_bytes(
            figure, file_format, simulated=simulated, dpi=_DOTS_PER_INCH
        )
    return subject.pictures[number, file_format]
