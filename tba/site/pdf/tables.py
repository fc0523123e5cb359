"""Fit a table to the page.

Sphinx lets a table run into the margin if it is long, or has many columns of numbers. Here the
columns share the width as in a browser. A short table is kept in one piece, and shrinks if it must;
a long one runs on over pages, and repeats its head.
"""

import re
from typing import Any

from docutils import nodes

from tba.site.folds import previous

#: In points: the width of the text, of an average character in a table, and between two columns.
PAGE, CHARACTER, GAP = 426, 5.2, 10
#: The most lines of a table that is kept on one page.
SHORT = 36
#: The tables of the index of equations all share the width alike.
INDEX = 0.11, 0.26, 0.63
ALIGN = {"text-right": ("r", r"\raggedleft"), "text-center": ("c", r"\centering")}


def latex(text: str) -> nodes.raw:
    """Return a node that goes into the LaTeX source as it is."""
    return nodes.raw("", text, format="latex")


def typeset_table(table: nodes.table) -> None:
    """Replace a table by LaTeX of our own. One that is more than a grid is left to Sphinx."""
    rows: list[list[Any]] = [row.children for row in table.findall(nodes.row)]
    cells = [cell for row in rows for cell in row]
    plain = all(isinstance(part, nodes.paragraph) for cell in cells for part in cell)
    merged = any(cell.get("morecols") or cell.get("morerows") for cell in cells)
    cited = (
        table["ids"] or table.next_node(nodes.title) or table.next_node(nodes.footnote_reference)
    )
    if merged or cited or not plain:
        return
    columns = list(zip(*rows, strict=True))
    least = [max(max(map(len, _sketch(cell).split()), default=0) for cell in c) for c in columns]
    most = [max(len(_sketch(cell)) for cell in column) for column in columns]
    room = (PAGE - GAP * (len(columns) - 1)) / CHARACTER
    index = "tba-index" in table.parent["classes"]
    widths = [room * part for part in INDEX] if index else _share(room, least, most)
    lines = sum(
        max(len(_sketch(c)) // (w + 1) + 1 for c, w in zip(row, widths, strict=True))
        for row in rows
    )

    short = lines <= SHORT and not index
    scale = 1 if short else min(1, room / max(1, sum(widths)))
    specification = ""
    for column, width, full in zip(columns, widths, most, strict=True):
        letter, ragged = ALIGN.get("".join(column[0]["classes"]), ("l", r"\raggedright"))
        wraps = not short or width < full or any(len(cell) > 1 for cell in column)
        specification += f">{{{ragged}}}p{{{width * scale * CHARACTER:.1f}pt}}" if wraps else letter

    caption = table.parent[0] if "tba-table" in table.parent["classes"] else nodes.paragraph()
    head = table.next_node(nodes.thead) or nodes.thead()
    name = "tbashorttable" if short else "tbalongtable"
    result = nodes.inline("", "", latex(f"\n\\begin{{{name}}}{{{scale:.2f}}}{{{specification}}}{{"))
    result += [*caption.children, latex("}{")]
    result += [*(part for row in head.children for part in _row(row, r"\tbahead ")), latex("}\n")]
    for row in rows[len(head) :]:
        result += _row(row, "{}")
        if any(len(_sketch(cell)) > width for cell, width in zip(row, widths, strict=True)):
            result += latex(r"\addlinespace[3pt]")
    result += latex(f"\\end{{{name}}}\n")
    if caption.parent:
        caption.parent.remove(caption)
    if not short:
        _keep_heading(table)
    table.parent.replace(table, result)


def _keep_heading(node: nodes.Element) -> None:
    """A long table may break the page before its first row, so make room before its heading."""
    while (before := previous(node)) is None:
        node = node.parent
    if isinstance(before, nodes.title | nodes.rubric):
        heading = before.parent if isinstance(before, nodes.title) else before
        heading.parent.insert(heading.parent.index(heading), latex(r"\Needspace{14\baselineskip}"))


def _share(room: float, least: list[int], most: list[int]) -> list[float]:
    """Give each column its longest word, and then the room left in proportion to its need."""
    needs = [(full - word) ** 0.75 for word, full in zip(least, most, strict=True)]
    if sum(most) <= room or not any(needs):
        return list(most)
    spare = max(0, room - sum(least))
    shares = (word + spare * need / sum(needs) for word, need in zip(least, needs, strict=True))
    return list(map(min, shares, most))


def _sketch(node: nodes.Node) -> str:
    """Return text about as wide as the node will be, with a space wherever a line can break."""
    if isinstance(node, nodes.raw):
        return ""
    if isinstance(node, nodes.math):
        tex = re.sub(
            r"\\(math..|text\w*|boldsymbol|operatorname|[td]?frac|left|right)\b", "", node.astext()
        )
        tex = re.sub(r"\\(?!log|exp|sin|cos|tan|arc|max|min)[a-zA-Z]+", "x", tex)
        tex = re.sub(r"[\\{}^_ ]", "", re.sub(r"[-+A-Zm]", "xx", tex))
        return re.sub("[=<>]", "xx ", tex)
    if isinstance(node, nodes.Element):
        text = (" " if isinstance(node, nodes.entry) else "").join(map(_sketch, node.children))
        return text + "x" * isinstance(node, nodes.literal | nodes.strong)
    return node.astext().replace("\xa0", "x")


def _row(cells: Any, start: str) -> list[nodes.Node]:
    parts: list[nodes.Node] = []
    for place, cell in enumerate(cells):
        parts.append(latex(f"{' & ' if place else ''}{start}"))
        for count, paragraph in enumerate(cell):
            parts += [latex(r"\tbanextline " if count else ""), *paragraph.children]
    return [*parts, latex("\\tabularnewline\n")]
