"""The commands and their flags. Nothing slow is imported here, so help answers at once."""

import argparse
import math
from pathlib import Path
from typing import Any, NoReturn

import steadytrace
from steadytrace.cli import console

_EVERY_FORMAT = "<formats>"
_EXAMPLES = """\
steadytrace example walk.csv
steadytrace info walk.csv
steadytrace clean walk.csv -o clean.csv --plot
steadytrace compare walk.csv"""
_CLEAN_EXAMPLES = """\
steadytrace clean walk.csv -o clean.csv --plot
steadytrace clean holter.edf -o clean.edf --channel II --channel V5 --mains 50
steadytrace clean holter.edf -o clean.hea --beats --quality --unreadable gap
steadytrace clean holter.edf -o clean.edf --review
steadytrace clean holter.edf -o clean.edf --beats --corrections clean.corrections.json
steadytrace clean study/ -o cleaned/ --format edf --beats
steadytrace clean board.txt -o clean.csv --kind A2=ecg --kind A3=none
steadytrace clean raw.txt -o clean.npz --fs 1000 --method iir --set cutoff_hz=0.67
steadytrace clean run.csv -o clean.csv --channel ECG --reference accel --method rls"""
_COMPARE_EXAMPLES = """\
steadytrace compare walk.csv
steadytrace compare holter.edf -o night.html --channel II --start 7200 --duration 30"""

_LIVE_EXAMPLES = """\
steadytrace example --live | steadytrace live --fs 360 > clean.csv
steadytrace live --fs 250 --channel 1 --beats beats.csv < /dev/ttyUSB0 > clean.csv
steadytrace live --lsl PolarH10 --delay 1"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        console.error(f"{message} (see {self.prog} --help)")
        self.exit(2)

    def format_help(self) -> str:
        """The readers are slow to import, so their names are fetched only when they are shown."""
        for action in self._actions:
            if action.help and _EVERY_FORMAT in action.help:
                from steadytrace.io.reading import FORMATS

                action.help = action.help.replace(_EVERY_FORMAT, "; ".join(FORMATS))
        return super().format_help()


class _Version(argparse.Action):
    """Looks the version up only when asked, as that takes longer than all the rest."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        console.say(f"steadytrace {steadytrace.__version__}")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    summary = "Remove motion artefact and mains hum from ECG and other biopotentials."
    caution = "A research tool, not a medical device."
    parser = _Parser(prog="steadytrace", **_texts(f"{summary}\n{caution}", _EXAMPLES))
    only_shown: dict[str, Any] = {"action": _Version, "nargs": 0, "default": argparse.SUPPRESS}
    parser.add_argument("--version", **only_shown, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, purpose: str, examples: str) -> argparse.ArgumentParser:
        description = f"{purpose[0].upper()}{purpose[1:]}."
        return commands.add_parser(name, help=purpose, **_texts(description, examples))

    examples = "steadytrace info walk.csv\nsteadytrace info raw.txt --fs 1000"
    _add_input(command("info", "show a file's rate, and its channels' kinds and faults", examples))
    _add_clean(command("clean", "clean recordings and write the results", _CLEAN_EXAMPLES))
    _add_compare(command("compare", "show the methods side by side on one page", _COMPARE_EXAMPLES))

    _add_live(command("live", "clean a signal as it arrives", _LIVE_EXAMPLES))

    examples = "steadytrace methods\nsteadytrace methods rls"
    methods = command("methods", "list the methods and their parameters", examples)
    methods.add_argument("name", nargs="?", metavar="METHOD", help="describe this one in full")

    examples = "steadytrace example walk.csv\nsteadytrace example walk.edf --duration 3600"
    examples += "\nsteadytrace example --live"
    example = command("example", "make a synthetic noisy ECG to try", examples)
    where = example.add_mutually_exclusive_group(required=True)
    new = "a file that does not exist yet"
    where.add_argument("output", type=Path, nargs="?", metavar="OUT", help=new)
    where.add_argument("--live", action="store_true", help="print its rows in real time, at 360 Hz")
    example.add_argument(
        "--duration", type=positive, default=30.0, metavar="S", help="in seconds (default: 30)"
    )
    return parser


def _texts(description: str, examples: str) -> dict[str, Any]:
    return {
        "description": description,
        "epilog": "\n  ".join(["examples:", *examples.splitlines()]),
        "formatter_class": argparse.RawDescriptionHelpFormatter,
    }


def _add_input(parser: argparse.ArgumentParser, many: bool = False) -> None:
    add = parser.add_argument
    what = f"{'files, or folders of them,' if many else 'a file'} in any of: {_EVERY_FORMAT}"
    add("input", type=Path, nargs="+" if many else None, metavar="IN", help=what)
    add("--fs", type=positive, metavar="HZ", help="the sampling rate (default: the file's own)")


def _add_selection(parser: argparse.ArgumentParser, default: str) -> None:
    many: dict[str, Any] = {"action": "append", "default": [], "metavar": "C"}
    add = parser.add_argument
    add("--channel", **many, help=f"a name or a column number; repeatable (default: {default})")
    add("--reference", **many, help="a channel that sees the artefact; repeatable")
    kind = (
        "ecg, emg, eeg, eog, other (less hum and drift), unknown (less hum) or none (unchanged), "
        "for all channels or for channel C; "
        "repeatable (default: from the name and unit, else from the samples)"
    )
    add("--kind", action="append", default=[], metavar="[C=]K", help=kind)
    add("--mains", type=positive, metavar="HZ", help="the mains frequency (default: found)")


def _add_clean(parser: argparse.ArgumentParser) -> None:
    _add_input(parser, many=True)
    add = parser.add_argument
    formats = "a .csv, .tsv, .edf, .bdf, .hea (WFDB), .tsv.gz (BIDS) or .npz file, or a folder"
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=formats)
    add("--method", default="auto", metavar="M", help="see `steadytrace methods` (default: auto)")
    _add_selection(parser, "every signal")
    setting = "a parameter of the method; repeatable"
    add("--set", action="append", default=[], metavar="KEY=VALUE", help=setting)
    marks = (
        "what a marked span holds: only what could be a heart, the recording less wander and hum, "
        "or missing samples (default: suppress)"
    )
    add("--unreadable", choices=["suppress", "keep", "gap"], default="suppress", help=marks)
    apart = "clean each ECG lead by itself (default: together, if their beats coincide)"
    add("--separate", action="store_true", help=apart)
    whole = "also write the channels that are not cleaned, unchanged, and the start time"
    add("--keep-all", action="store_true", help=whole)
    optional: dict[str, Any] = {"nargs": "?", "type": Path, "const": True, "metavar": "FILE"}
    beats = "write the beats as CSV, and as .qrs beside WFDB (default: OUT as .beats.csv)"
    add("--beats", **optional, help=beats)
    quality = "write each second's quality, 0 to 1, as CSV (default: OUT as .quality.csv)"
    add("--quality", **optional, help=quality)
    plot = "draw before, after, removed and spectra as .png, .pdf or .svg (default: OUT as .png)"
    add("--plot", **optional, help=plot)
    review = "write a page to look through and correct the result (default: OUT as .review.html)"
    add("--review", **optional, help=review)
    saved = "apply what that page saved; for many recordings, a folder of such files"
    add("--corrections", type=Path, metavar="FILE", help=saved)
    each = "for a folder OUT, every output's suffix, such as edf (default: the input's, or csv)"
    add("--format", type=_suffix, metavar="F", help=each)
    add("--jobs", type=int, metavar="N", help="how many cores to use (default: all)")


def _add_compare(parser: argparse.ArgumentParser) -> None:
    _add_input(parser)
    add = parser.add_argument
    page = "the page (default: IN as .compare.html, in the current folder)"
    add("-o", "--output", type=Path, metavar="OUT", help=page)
    only = "only this method; repeatable (default: all that apply)"
    add("--method", action="append", default=[], metavar="M", help=only)
    _add_selection(parser, "the first lead")
    add(
        "--start", type=float, default=0.0, metavar="S", help="of the stretch compared (default: 0)"
    )
    add("--duration", type=positive, default=60.0, metavar="S", help="its length (default: 60)")


def _add_live(parser: argparse.ArgumentParser) -> None:
    many: dict[str, Any] = {"action": "append", "default": [], "metavar": "C"}
    add = parser.add_argument
    lsl = "clean this Lab Streaming Layer stream (default: rows from standard input to output)"
    add("--lsl", metavar="NAME", help=lsl)
    add("--fs", type=positive, metavar="HZ", help="the sampling rate (default: the LSL stream's)")
    delay = "the longest that a sample is held back (default: 0.5)"
    add("--delay", type=float, default=0.5, metavar="S", help=delay)
    add("--method", default="auto", metavar="M", help="one that can stream (default: auto)")
    add("--channel", **many, help="a name or a column number; repeatable (default: every signal)")
    add("--reference", **many, help="a channel that sees the artefact; repeatable")
    kind = "ecg, emg, eeg, eog, other, unknown, none, or find to look for an ECG (default: ecg)"
    add("--kind", default="ecg", metavar="K", help=kind)
    add("--mains", type=positive, metavar="HZ", help="the mains frequency (default: found)")
    add("--set", **many | {"metavar": "KEY=VALUE"}, help="a parameter of the method; repeatable")
    marks = "what a marked span holds, as for clean (default: suppress)"
    add("--unreadable", choices=["suppress", "keep", "gap"], default="suppress", help=marks)
    add("--beats", type=Path, metavar="FILE", help="write each beat to this new CSV file at once")


def _suffix(text: str) -> str:
    name = text.lower().removeprefix(".")
    return {"wfdb": ".hea", "bids": ".tsv.gz"}.get(name, f".{name}")


def positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"must be a number above 0, not {text!r}")
    return value
