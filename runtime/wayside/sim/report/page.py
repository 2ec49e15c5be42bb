"""A page to print and sign."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

_STYLE = """
@page { size: landscape; margin: 14mm; }
body { font: 10pt/1.35 sans-serif; color: #000; background: #fff; max-width: 75em; margin: 2em auto; }
h1 { font-size: 16pt; } h2 { font-size: 12pt; margin-top: 1.6em; break-after: avoid; }
table { border-collapse: collapse; width: 100%; }
th, td { border: 1px solid #777; padding: 3px 6px; text-align: left; vertical-align: top; }
th { background: #eee; } tr, .signatures { break-inside: avoid; }
.signatures td { height: 2.8em; width: 25%; }
"""
_PRINTED = "@media print { body { margin: 0; max-width: none; } }\n"


def html_page(title: str, parts: Iterable[str], style: str) -> str:
    """`title` is plain text, and `parts` are HTML."""
    title = escape(title)
    head = f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>'
    return "\n".join(
        [head, f"<style>{_STYLE}{style}{_PRINTED}</style>", f"<h1>{title}</h1>", *parts, "</html>\n"]
    )


def html_table(headings: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    """The cells are plain text. `kind` is the table's class."""

    def line(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>\n"

    body = "".join(line(row, "td") for row in rows)
    return f'<table class="{kind}"><thead>{line(headings, "th")}</thead><tbody>\n{body}</tbody></table>'


def signatures() -> str:
    blank = [[role, "", "", ""] for role in ("Prepared", "Checked", "Approved")]
    return f"<h2>Signatures</h2>\n{html_table(('', 'Name', 'Signature', 'Date'), blank, 'signatures')}"
