"""Writes a table as Markdown, CSV or LaTeX. A graph's name stays text in each."""

import re
import unicodedata

import pandas as pd

from sbc.common.plain_text import starts_like_a_formula
from sbc.report.cells import Bold, ReportTable

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "±": r"$\pm$",
    "†": r"\dag{}",
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    **{letter: "{" + letter + "}" for letter in "[]*"},  # these could belong to a \\ before them
}
_LATEX_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,booktabs,longtable}
\usepackage[a4paper,landscape,margin=2cm]{geometry}
\begin{document}
"""
_LONGEST_UNWRAPPED = 60


def markdown(table: ReportTable) -> str:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(cells) + " |\n"

    rules = ["---" if at in table.text_columns else "---:" for at in range(len(table.header))]
    body = [
        line([_bold_if(c, markdown_text(c), "**", "**") for c in row])
        for row in (table.header, *table.rows)
    ]
    return f"**{table.title}**\n\n" + "".join([body[0], line(rules), *body[1:]])


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<|&$~]", r"\\\g<0>", _on_one_line(text))


def csv(frame: pd.DataFrame, text_columns: list[int]) -> str:
    safe = frame.copy()
    for column in text_columns:
        safe.isetitem(column, safe.iloc[:, column].map(_spreadsheet_text).to_numpy())
    return safe.to_csv(index=False, lineterminator="\n")


def table_csv(table: ReportTable) -> str:
    return csv(pd.DataFrame(table.rows, columns=table.header), list(table.text_columns))


def _spreadsheet_text(text: object) -> object:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{text}" if isinstance(text, str) and starts_like_a_formula(text) else text


def latex(table: ReportTable) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join(_bold_if(c, _latex_text(c), "\\textbf{", "}") for c in cells) + " \\\\\n"

    def alignment(column: int) -> str:
        if column not in table.text_columns:
            return "r"
        longest = max(len(row[column]) for row in table.rows)
        return "l" if longest <= _LONGEST_UNWRAPPED else "p{7cm}"

    caption = _latex_text(table.title)
    return (
        f"\\begin{{longtable}}{{{''.join(map(alignment, range(len(table.header))))}}}\n"
        f"\\caption*{{{caption}}} \\\\\n\\toprule\n{line(table.header)}\\midrule\n\\endhead\n"
        f"{''.join(map(line, table.rows))}\\bottomrule\n\\end{{longtable}}\n"
    )


def latex_document(tables: list[ReportTable]) -> str:
    return _LATEX_PREAMBLE + "\n".join(map(latex, tables)) + "\\end{document}\n"


def _latex_text(text: str) -> str:
    letters = unicodedata.normalize("NFC", _on_one_line(text))
    return re.sub("-(?=-)", "-{}", "".join(map(_latex_letter, letters)))


def _latex_letter(letter: str) -> str:
    # pdflatex stops at a letter that its fonts lack.
    if letter.isascii() or letter in _LATEX or "\xc0" <= letter <= "\xff":
        return _LATEX.get(letter, letter)
    return f"(U+{ord(letter):04X})"


def _bold_if(cell: str, escaped: str, before: str, after: str) -> str:
    return before + escaped + after if isinstance(cell, Bold) else escaped


def _on_one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", text)
