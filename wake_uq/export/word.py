"""The report as a Word file."""

import io
from datetime import UTC, datetime
from itertools import zip_longest
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Inches, Pt

from wake_uq.export import word_styles as styles
from wake_uq.export.figures import picture
from wake_uq.export.page_tables import fitted, headline_table, is_kept_whole, with_minus_signs
from wake_uq.export.subject import SIMULATED, Subject, one_line
from wake_uq.export.word_styles import element
from wake_uq.formats.output import Files
from wake_uq.formats.wording import marked_if_simulated
from wake_uq.report.document import Block, Bullets, Figure, Headline, Notice, Paragraph, Table
from wake_uq.report.methods.wording import with_subscripts

# Three charts, with their captions, fill a page.
_FIGURE_SCALE = 0.82
_TALLEST_FIGURE = 8.0
_SHORT_LIST = 700
"""A list of fewer letters is not split between pages."""


def word_files(subject: Subject) -> Files:
    writer, document = _Writer(subject), subject.document
    writer.paragraph(document.title, "Title")
    if document.subtitle:
        writer.paragraph(document.subtitle, "Subtitle")
    if document.simulated:
        writer.paragraph(SIMULATED, styles.WARNING)
    for section in document.sections:
        writer.paragraph(section.title, "Heading 1")
        for block, following in zip_longest(section.blocks, section.blocks[1:]):
            writer.block(block, introduces=isinstance(following, Figure | Table))
    writer.paragraph(document.footer, styles.NOTE)
    buffer = io.BytesIO()
    writer.word.save(buffer)
    return {f"{subject.stem}.docx": buffer.getvalue()}


class _Writer:
    def __init__(self, subject: Subject) -> None:
        self.word: Any = docx.Document()
        self._subject, self._counts = subject, {"Table": 0, "Figure": 0}
        styles.define_styles(self.word)
        title, properties = one_line(subject.document.title), self.word.core_properties
        properties.title, properties.author, properties.last_modified_by = title[:255], "", ""
        properties.comments = SIMULATED if subject.document.simulated else ""
        properties.created = properties.modified = datetime.now(UTC)
        (page,) = self.word.sections
        header, footer = page.header.paragraphs[0], page.footer.paragraphs[0]
        header.add_run("SIMULATED DATA  |  " if subject.document.simulated else "").bold = True
        header.add_run(title if len(title) <= 90 else title[:89] + "…")
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        _add_field(footer, "Page ", "PAGE", 1)
        _add_field(footer, " of ", "NUMPAGES", 1)

    def paragraph(self, text: str, style: str = "Body Text") -> Any:
        return self.word.add_paragraph(one_line(text), style)

    def block(self, block: Block, *, introduces: bool) -> None:
        """Blocks that only a web page can show are passed over."""
        if isinstance(block, Headline):
            self._table(headline_table(block))
        elif isinstance(block, Table):
            self._table(block)
        elif isinstance(block, Figure):
            self._figure(block)
        elif isinstance(block, Paragraph):
            paragraph = self.paragraph("")
            paragraph.paragraph_format.keep_with_next = introduces or None
            for text, is_subscript in with_subscripts(block.text):
                paragraph.add_run(one_line(text)).font.subscript = is_subscript or None
        elif isinstance(block, Bullets | Notice):
            if isinstance(block, Notice):
                self.paragraph(block.title, styles.WARNING if block.level == "warning" else "Heading 2")
            is_short = sum(map(len, block.items)) < _SHORT_LIST
            for number, item in enumerate(block.items, start=1):
                bullet = self.paragraph(item, "List Bullet")
                bullet.paragraph_format.keep_with_next = (is_short and number < len(block.items)) or None

    def _caption(self, kind: str, text: str) -> Any:
        """The number is a field, so that it follows on when the caption is pasted into another report."""
        self._counts[kind] += 1
        caption = self.word.add_paragraph(style="Caption")
        _add_field(caption, f"{kind} ", f"SEQ {kind} \\* ARABIC", self._counts[kind])
        caption.add_run(f". {one_line(text)}")
        return caption

    def _figure(self, block: Figure) -> None:
        width, height = block.figure.get_size_inches()
        image = io.BytesIO(picture(self._subject, self._counts["Figure"] + 1, "png"))
        run = self.word.add_paragraph(style=styles.FIGURE).add_run()
        shape = run.add_picture(image, width=Inches(width * min(_FIGURE_SCALE, _TALLEST_FIGURE / height)))
        shape._inline.docPr.set("descr", one_line(block.caption))
        self._caption("Figure", block.caption).alignment = WD_ALIGN_PARAGRAPH.CENTER

    def _table(self, table: Table) -> None:
        caption = marked_if_simulated(table.caption, self._subject.document.simulated)
        self._caption("Table", caption).paragraph_format.keep_with_next = True
        fit = fitted(table, styles.TEXT_WIDTH, styles.DIGIT_WIDTH)
        columns = [with_minus_signs(column) for column in table.columns]
        grid = self.word.add_table(0, len(columns), styles.TABLE)
        grid.autofit = False
        for column, width in zip(grid.columns, fit.widths, strict=True):
            column.width = Pt(width)
        rows = [[column.heading for column in columns], *zip(*(column.cells for column in columns), strict=True)]
        is_short = is_kept_whole(table)
        for number, texts in enumerate(rows):
            row = grid.add_row()
            row._tr.get_or_add_trPr().extend(map(element, ["cantSplit"] if number else ["cantSplit", "tblHeader"]))
            keep = bool(table.note) if number == table.row_count else is_short or not 2 <= number < len(rows) - 2
            for cell, column, text in zip(row.cells, columns, texts, strict=True):
                paragraph = cell.paragraphs[0]
                # Setting the style by name searches all styles for every cell.
                paragraph._p.style = styles.NUMBER_CELL if column.numeric else styles.TEXT_CELL
                if keep:
                    paragraph.paragraph_format.keep_with_next = True
                run = paragraph.add_run(one_line(text))
                if fit.size != styles.CELL_SIZE:
                    run.font.size = Pt(fit.size)
                    # The paragraph's mark has a size of its own, in half points, and would make the row taller.
                    paragraph._p.get_or_add_pPr().append(element("rPr", element("sz", val=round(2 * fit.size))))
        self.paragraph(table.note, styles.NOTE)


def _add_field(paragraph: Any, before: str, instruction: str, shown: int) -> None:
    paragraph.add_run(before)
    field = element("fldSimple", instr=instruction)
    field.append(paragraph.add_run(str(shown))._r)
    paragraph._p.append(field)
