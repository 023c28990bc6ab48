"""Which patients a method is developed on, and which it is reported on.

This file imports nothing heavy, because the workflow reads it at every start.
"""

from collections.abc import Mapping, Sequence

# The split of de Chazal, O'Dwyer & Reilly (IEEE Trans Biomed Eng 51:1196, 2004).
DS1 = (
    *("101", "106", "108", "109", "112", "114", "115", "116", "118", "119", "122"),
    *("124", "201", "203", "205", "207", "208", "209", "215", "220", "223", "230"),
)
DS2 = (
    *("100", "103", "105", "111", "113", "117", "121", "123", "200", "202", "210"),
    *("212", "213", "214", "219", "221", "222", "228", "231", "232", "233", "234"),
)
NOISE_HALF = {"develop": "first", "report": "second"}
_FIRST_NUMBER = {"develop": 2, "report": 1}  # even records to develop on, and odd ones to report


def record_names(database: str, half: str, most: Mapping[str, int | None]) -> list[str]:
    """The records of one half in order, cut to the number that `most` gives for this database."""
    first = _FIRST_NUMBER[half]
    names: dict[str, Sequence[str]] = {
        "mitdb": DS1 if half == "develop" else DS2,
        "cudb": [f"cu{number:02}" for number in range(first, 36, 2)],
        "ludb": [f"data/{number}" for number in range(first, 201, 2)],
        "wrist": ["s5_run"],  # one record cannot be split
    }
    return list(names[database][: most.get(database)])
