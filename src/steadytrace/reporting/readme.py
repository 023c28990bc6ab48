"""The tables of the README and the manual, which quote the committed snapshot."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from steadytrace.claims import BASES, count_verdicts
from steadytrace.io.tables import read_table
from steadytrace.reporting.markdown import fill, markdown_table, plain
from steadytrace.reporting.paper_pages import conclusion, refresh_paper
from steadytrace.studies import find_studies

_FEATURED = ["auto", "neural", "beatwise", "mains", "iir", "neurokit2", "notch"]
_PLURALS = {"holds": "hold", "fails": "fail"}
_HEADINGS = {
    "em_gain_db": "Electrode motion",
    "em_strip_gain_db": "The same in 10 s strips",
    "intermittent_gain_db": "Bursts of motion and muscle",
    "intermittent_4x_gain_db": "The same, four times as large",
    "bw_gain_db": "Wander",
    "ma_gain_db": "Muscle",
    "mains_1mv_gain_db": "1 mV of hum (simulated)",
}


def refresh(page: str, snapshot: Path) -> str:
    """Return the README, or a page of docs/, with each table that it has a place for."""

    def table(make: Callable[[pd.DataFrame], pd.DataFrame], file: str) -> Callable[[], str]:
        return lambda: markdown_table(make(read_table(snapshot / file)))

    blocks = {
        "conclusions": lambda: conclusions(read_table(snapshot / "claims.csv")),
        "claims": table(verdicts_by_paper, "claims.csv"),
        "leaderboard": table(featured_methods, "benchmark/headline.csv"),
        "real": table(kept_of_real_recordings, "real/targets.csv"),
    }
    return fill(page, blocks)


def refreshed_pages(checkout: Path, snapshot: Path) -> dict[Path, str]:
    """Return the new text of the README and of each page in docs/ that is out of date."""
    studies, pages = find_studies(), {}
    for page in [checkout / "README.md", *sorted(checkout.glob("docs/*.md"))]:
        text = page.read_text(encoding="utf-8")
        fresh = refresh(text, snapshot)
        if (study := studies.get(page.stem)) and study.is_paper:
            published = checkout / "config" / "published" / f"{study.name}.yaml"
            fresh = refresh_paper(fresh, study, snapshot, published)
        if fresh != text:
            pages[page] = fresh
    return pages


def conclusions(claims: pd.DataFrame) -> str:
    """Return a list with one sentence on each paper."""
    papers = [find_studies()[name] for name in claims["paper"].unique()]
    return "\n".join(
        f"- **[{paper.title}](docs/{paper.name}.md).** "
        + plain(conclusion(paper, claims) or f"{paper.subject}.")
        for paper in papers
    )


def verdicts_by_paper(claims: pd.DataFrame) -> pd.DataFrame:
    """Return the count of each verdict, with a column for each kind of evidence."""
    counts, studies = count_verdicts(claims), find_studies()
    rows = {
        paper: {"Paper": studies[paper].title, "Subject": studies[paper].subject}
        | dict.fromkeys(BASES.values(), "–")
        for paper in claims["paper"].unique()
    }
    for (paper, basis), row in counts.iterrows():
        words = (f"{n} {_PLURALS.get(v, v) if n > 1 else v}" for v, n in row[row > 0].items())
        rows[paper][BASES[basis]] = ", ".join(words)
    return pd.DataFrame(rows.values())


def featured_methods(headline: pd.DataFrame) -> pd.DataFrame:
    """Return the headline gains of our own methods and of the usual alternatives."""
    rows = headline[(headline["information"] == "none") & headline["method"].isin(_FEATURED)]
    table = pd.DataFrame({"Method": "`" + rows["method"] + "`"})
    for column, heading in _HEADINGS.items():
        if column in rows and rows[column].notna().any():  # a config may leave a noise out
            table[heading] = rows[column].map("{:z.1f}".format)
    table["ST error under motion (µV)"] = rows["em_st_error_uv"].map("{:.0f}".format)
    return table


def kept_of_real_recordings(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the measurements. A case that is not simply as recorded says what it is."""
    cases = rows["case"].where(rows["data"] == "real", rows["case"] + " (" + rows["data"] + ")")
    table = pd.DataFrame({"Case": cases.mask(cases.duplicated(), ""), "Measure": rows["measure"]})
    for method in ("auto", "iir", "neurokit2"):
        table[f"`{method}`"] = rows[method].map("{:z.2f}".format).where(rows[method].notna(), "–")
    return table
