"""Show a table, with its CSV and LaTeX forms."""

import re
from fractions import Fraction
from typing import Any

from tba.book import records
from tba.book.records import Rows
from tba.states import State


def table(name: str, caption: str, rows: Rows, *, data: Rows | None = None) -> None:
    """Show rows whose keys are the column heads. `data` replaces them in the CSV file."""
    heads = list(rows[0])
    cells = [[_cell(row[head]) for head in heads] for row in rows]
    lines = [heads, ["--:"] * len(heads), *cells]
    body = "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )
    plain = [{_plain(head): _plain(value) for head, value in row.items()} for row in rows]
    files = records.pack(csv=records.to_csv(data or plain), tex=_latex(heads, cells).encode())
    record = {"kind": "table", "name": name, "caption": caption, "body": body, "files": files}
    records.show(record, records.markdown(f"{caption}\n\n{body}"))


def _cell(value: Any) -> str:
    if isinstance(value, Fraction):
        return str(value)
    return f"{value:.10g}".replace("-", "−") if isinstance(value, float) else str(value)


def _plain(value: Any) -> Any:
    """Strip the markup from a cell: "$\\Delta+n$" becomes "Delta+n"."""
    if isinstance(value, str):
        return re.sub(r"\\mathcal|\\mathrm|[$\\{}]", "", value).strip()
    return str(value) if isinstance(value, State) else value


def _latex(heads: list[str], cells: list[list[str]]) -> str:
    def line(row: list[str]) -> str:
        text = " & ".join(row).replace("−", "$-$").replace("|", r"\textbar{}")
        return re.sub(r"\*\*(.+?)\*\*", r"\\textbf{\1}", text) + r" \\"

    rule, begin = r"\hline", rf"\begin{{tabular}}{{{'r' * len(heads)}}}"
    return "\n".join([begin, rule, line(heads), rule, *map(line, cells), rule, "\\end{tabular}\n"])
