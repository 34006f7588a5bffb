"""The page and the styles of the Word file. A facility restyles the report by changing these in Word."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from wake_uq.export.page_tables import PADDING
from wake_uq.report.figures import INK, MUTED, RULE

WARNING, NOTE, FIGURE, TABLE = "Warning", "Table Note", "Figure", "Results Table"
# Without spaces, a style's name is also its id.
TEXT_CELL, NUMBER_CELL = "TableText", "TableNumber"
CELL_SIZE = 9.0
DIGIT_WIDTH = 0.62
"""Of the widest font that is likely to stand in for Arial."""
_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = Mm(210), Mm(297), Mm(20)
TEXT_WIDTH = _PAGE_WIDTH.pt - 2 * _MARGIN.pt
_FONT, _ALERT, _SHADE = "Arial", "#a33c00", "EEF2F5"
_TWIPS_PER_POINT = 20

# Size, colour, bold, and the space before and after, in points.
_LOOKS = {
    "Normal": (10, INK, False, 0, 0),
    "Body Text": (10, INK, False, 0, 6),
    "List Bullet": (10, INK, False, 0, 4),
    "Title": (20, INK, True, 0, 6),
    "Subtitle": (11, MUTED, False, 0, 8),
    "Heading 1": (14, INK, True, 16, 6),
    "Heading 2": (10.5, INK, True, 8, 3),
    "Caption": (9, INK, True, 10, 5),
    "Header": (8, MUTED, False, 0, 0),
    "Footer": (8, MUTED, False, 0, 0),
    WARNING: (10.5, _ALERT, True, 8, 3),
    NOTE: (8, MUTED, False, 3, 6),
    FIGURE: (10, INK, False, 8, 0),
    TEXT_CELL: (CELL_SIZE, INK, None, 1.5, 1.5),
    NUMBER_CELL: (CELL_SIZE, INK, None, 1.5, 1.5),
}


def element(tag: str, *children: Any, **attributes: Any) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})
    made.extend(children)
    return made


def define_styles(word: Any) -> None:
    (page,) = word.sections
    page.page_width, page.page_height = _PAGE_WIDTH, _PAGE_HEIGHT
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    page.header_distance = page.footer_distance = Mm(10)
    for name, (size, colour, bold, before, after) in _LOOKS.items():
        if name not in word.styles:
            word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = word.styles["Normal"]
        style = word.styles[name]
        # The template's theme fonts would win over the font named here.
        style.element.get_or_add_rPr().clear()
        style.font.name, style.font.size, style.font.bold = _FONT, Pt(size), bold or None
        style.font.color.rgb = RGBColor.from_string(colour[1:])
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    for name in (WARNING, FIGURE):
        word.styles[name].paragraph_format.keep_with_next = True
    word.styles[FIGURE].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    word.styles[NUMBER_CELL].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _define_table_style(word.styles.add_style(TABLE, WD_STYLE_TYPE.TABLE).element)


def _define_table_style(style: Any) -> None:
    """Rules between the rows only, under a shaded header."""
    lines = {"top": MUTED, "bottom": MUTED, "insideH": RULE}
    borders = (element(side, val="single", sz=4, space=0, color=colour[1:]) for side, colour in lines.items())
    margins = (element(side, w=round(PADDING * _TWIPS_PER_POINT), type="dxa") for side in ("left", "right"))
    style.append(element("tblPr", element("tblBorders", *borders), element("tblCellMar", *margins)))
    shade = element("tcPr", element("shd", val="clear", color="auto", fill=_SHADE))
    style.append(element("tblStylePr", element("rPr", element("b")), shade, type="firstRow"))
