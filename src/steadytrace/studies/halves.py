"""Which patients a method is developed on, and which it is reported on.

This file imports nothing heavy, because the workflow reads it at every start.
"""

from collections.abc import Mapping, Sequence
from typing import Literal

# The split of de Chazal, O'Dwyer & Reilly (IEEE Trans Biomed Eng 51:1196, 2004).
DS1 = (
    *("101", "106", "108", "109", "112", "114", "115", "116", "118", "119", "122"),
    *("124", "201", "203", "205", "207", "208", "209", "215", "220", "223", "230"),
)
DS2 = (
    *("100", "103", "105", "111", "113", "117", "121", "123", "200", "202", "210"),
    *("212", "213", "214", "219", "221", "222", "228", "231", "232", "233", "234"),
)
PACED = ("102", "104", "107", "217")  # in neither set
# Records 201 and 202 are one patient, so whatever is scored on 202 must not have learnt from 201.
DEVELOP_MITDB = tuple(name for name in DS1 if name != "201")
TRAINED_PACED = ("102", "107")
REPORTED_PACED = ("104", "217")
TRAINED_MITDB = (*DEVELOP_MITDB, *TRAINED_PACED)  # all that training may read

# Of the 750 intensive-care records of challenge-2015: all numbered under 220, the true alarms under
# 550 other than tachycardia, and four more.
_ALARMS = """
    v100s v101l v102s a103l a104s a105l t106s t107l t108s a109l t110s v111l t112s v113l t114s
    v115l t116s t117l t118s v119l f120s f121l v122s a123l b124s b125l b126s v127l v128s f129l
    f130s v131l v132s v133l a134s v135l v136s f137l f138s v139l v140s v141l a142s v143l f144s
    a145l v146s v147l v148s t149l t150s t151l a152s v153l v154s v155l t156s t157l v158s v159l
    v160s a161l v162s a163l v164s a165l v166s a167l v168s v169l a170s a171l a172s t173l t174s
    t175l v176s v177l a178s v179l v180s v181l v182s b183l b184s a185l a186s b187l v188s f189l
    f190s t191l t192s t193l v194s t195l f196s v197l v198s v199l v200s v201l v202s a203l v204s
    v205l v206s v207l t208s t209l v210s v211l v212s t213l t214s b215l b216s v217l v218s a219l
    b220s v221l b227l b228s b229l v253l v254s v255l b265l b268s b269l v275l v290s b299l v309l
    b313l v318s v328s v329l v334s a345l v348s v368s v369l a372s b379l a385l a386s v404s a442s
    a443l a446s v448s a449l f450s b455l b456s a461l a462s v471l b494s b495l t496s b497l v501l
    b515l b516s b517l v522s v523l v525l v534s b537l b538s v541l v542s f543l f544s f545l
"""
# These were studied as faults of `auto`, so they cannot be reported on.
_STUDIED_ALARMS = ("a186s", "b187l", "v188s", "a385l", "b494s", "t496s")

PACED_HALF = {"develop": TRAINED_PACED, "report": REPORTED_PACED}
NOISE_HALF: dict[str, Literal["first", "second"]] = {"develop": "first", "report": "second"}
_FIRST_NUMBER = {"develop": 2, "report": 1}  # even records to develop on, and odd ones to report


def record_names(database: str, half: str, most: Mapping[str, int | None]) -> list[str]:
    """The records of one half in order, cut to the number that `most` gives for this database."""
    first = _FIRST_NUMBER[half]
    names: dict[str, Sequence[str]] = {
        "mitdb": DEVELOP_MITDB if half == "develop" else DS2,
        "cudb": [f"cu{number:02}" for number in range(first, 36, 2)],
        "ludb": [f"data/{number}" for number in range(first, 201, 2)],
        "wrist": ["s5_run"],  # one record cannot be split
        "challenge-2015": [
            f"training/{name}" for name in _ALARMS.split() if _half_of_alarm(name) == half
        ],
    }
    return list(names[database][: most.get(database)])


def _half_of_alarm(name: str) -> str:
    # Not odd against even: the even records end at the alarm, and the odd ones run on for 30 s.
    return "develop" if int(name[1:4]) % 4 < 2 or name in _STUDIED_ALARMS else "report"
