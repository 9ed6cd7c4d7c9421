"""Tables for a notebook. Every name is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

SHOWN_ROWS = 10


def text(content: object) -> str:
    # Notebooks typeset what lies between two dollar signs, unless an element parts them.
    return escape(str(content)).replace("$", "<span>$</span>")


def card(
    title: str,
    sentences: Iterable[str | None],
    warnings: Iterable[str],
    header: Sequence[str] = (),
    rows: Sequence[Sequence[object]] = (),
    row_count: int = 0,
) -> str:
    """`row_count` counts the rows that are left out too."""
    parts = [f"<p><strong>{text(title)}</strong></p>"]
    parts += [f"<p>{text(sentence)}</p>" for sentence in sentences if sentence]
    parts += [f"<p><strong>Warning:</strong> {text(warning)}</p>" for warning in warnings]
    if rows:
        head = "".join(f"<th>{text(cell)}</th>" for cell in header)
        body = "".join("<tr>" + "".join(f"<td>{text(cell)}</td>" for cell in row) + "</tr>" for row in rows)
        parts.append(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
    if row_count > len(rows):
        parts.append(f"<p>… and {row_count - len(rows):,} more.</p>")
    return f"<div>{''.join(parts)}</div>"
