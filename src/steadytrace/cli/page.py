"""The page that `compare` writes: one file, with no script and nothing to fetch."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from matplotlib.figure import Figure

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1300px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; }
h3 { display: inline; margin-right: .6rem; font-size: 1.05rem; }
article { border-top: 1px solid #ddd; padding: .5rem 0; background: #fff; }
article ul { margin: .1rem 0; color: #555; font-size: .9rem; }
img { display: block; width: 100%; }
.outcome { float: right; }
.failed .outcome { float: none; display: block; color: #b3261e; font-weight: bold; }
@media screen and (min-height: 700px) {
  article:first-of-type { position: sticky; top: 0; border-bottom: 1px solid #888; }
}
"""
_GUIDE = (
    "Each row shows the whole stretch, a close-up of the outlined part, and the spectrum over the "
    "original's in grey. There is no ranking, because the true signal is unknown: a method that "
    "removes more may be removing the signal. A research tool, not a medical device."
)


@dataclass(frozen=True)
class Row:
    name: str
    summary: str
    outcome: str
    remarks: Sequence[str] = ()
    png: bytes | None = None  # None if the method failed


@dataclass(frozen=True)
class Section:
    channel: str
    rows: Sequence[Row]  # the original first


def as_png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return buffer.getvalue()


def render(title: str, facts: Sequence[str], sections: Sequence[Section]) -> str:
    body = "".join(
        f"<section><h2>{escape(section.channel)}</h2>\n{''.join(map(_row, section.rows))}</section>"
        for section in sections
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>{_list(facts)}<p>{_GUIDE}</p>\n{body}</body></html>\n"
    )


def _row(row: Row) -> str:
    picture = ""
    if row.png:
        source = f"data:image/png;base64,{base64.b64encode(row.png).decode()}"
        picture = f'<img alt="{escape(row.name)}: trace, close-up and spectrum" src="{source}">'
    return (
        f'<article class="{"shown" if row.png else "failed"}"><h3>{escape(row.name)}</h3>'
        f'{escape(row.summary)} <span class="outcome">{escape(row.outcome)}</span>'
        f"{_list(row.remarks)}{picture}</article>\n"
    )


def _list(lines: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>" if lines else ""
