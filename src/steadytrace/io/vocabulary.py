"""What a column's name says about it, in the common European languages."""

import re

from steadytrace.io.labels import words


class Vocabulary:
    """A set of words, given as a regular expression over lower-case unaccented words."""

    def __init__(self, pattern: str) -> None:
        self._anywhere = re.compile(rf"\b(?:{pattern})\b")
        self._alone = re.compile(rf"(?:(?:{pattern})\b ?)+")

    def occurs_in(self, name: str) -> bool:
        return bool(self._anywhere.search(" ".join(words(name))))

    def covers(self, name: str) -> bool:
        return bool(self._alone.fullmatch(" ".join(words(name))))


BIOPOTENTIAL = Vocabulary(
    r"v?h?e[ckemxod]g|lead|ableitung|derivation|derivacion|derivazione|ml ?i+|^i{1,3}$|a ?v[rlf]"
    r"|^v [1-9]$|экг|einthoven|ele[ck]t+ro[ck]ardiogra\w*"
)
MEASUREMENT = Vocabulary(
    r"signal|signaal|senal|segnale|values?|wert|messwert|valeur|valore?|voltage|spannung|tension"
    r"|amplitude|ch|chan|channel|kanal|canale?|raw|data|adc|ref|reference|resp|pleth|ppg"
)
TIME = Vocabulary(
    r"\w*time(?:stamps?)?|times|stamp|^t$|^ts$|^tm$|elapsed|clock|epoch|unix|utc|sample interval"
    r"|\w*zeit(?:stempel|punkt)?|temps|horodatage|heure|tiempo|hora|tempo|tijd|tid|aika|czas|cas"
    r"|ido|timp|zaman|время|χρονοσ"
)
COUNTER = Vocabulary(
    r"index|idx|n?seq|sequence|counter|count|cnt|samples?|frame|packet|package|row|n|nr|no|num"
    r"|number|id|unnamed|zahler|nummer|numero"
)
DIGITAL = Vocabulary(
    r"digital|di|dio|markers?|marks?|triggers?|trig|events?|status|flags?|annotations?|label"
    r"|button|sync|ttl|leads? ?off|lo|quality|not used"
)
EVENT = Vocabulary(
    r"events?|markers?|marks?|triggers?|annotations?|labels?|comments?|notes?|messages?|stimulus"
    r"|condition|phase|stage|state|activity|task|ereignis|kommentar|evenement|commentaire|evento"
)
CHANNEL = Vocabulary(
    r"(?:ch|chan|channel|lead|sensor|signal|variable|electrode|kanal|ableitung|canale?|derivation)"
    r"(?: (?:id|name|label|no|nr|number|type))?"
)
UNIT = Vocabulary(r"units?|einheit|unite|unidad")
AUXILIARY = Vocabulary(
    r"acc[xyz]?|accel\w*|beschleunigung|^[ag] ?[xyz]$|gyr\w*|mag[xyz]?|magnet\w*|temp|temperatur\w*"
    r"|batt\w*|rssi|hr|heart ?rate|bpm|pulse|rr|ibi|hrv|sp ?o 2|sa ?o 2|aux|analog channel"
)
SETUP = Vocabulary(
    r"left|right|upper|lower|chest|thorax|abdomen|arm|leg|wrist|ankle|finger|heart|skin|[bt]r?iceps"
    r"|flow|pressure|volume|breathing|respiration|motion|impedance|filtered|noisy|clean\w*"
    r"|sensor|ele[ck]trode|input|output"
)
BIRTH = Vocabulary(r"\w*birth\w*|dob|born|geb\w*|naissance|nacimiento|nascita|nascimento|urodzenia")
PERSON = Vocabulary(
    r"(?:sur|first|last|full|vor|nach)?name|patient\w*|subject|participant|proband\w*|nom|prenom"
    r"|nombre|nome|cognome|naam|navn|namn|nimi|nazwisko|pa[cz]iente|pacjent|mrn|operator|user"
)


def is_personal(name: str) -> bool:
    """Return whether a column of this name may describe a person."""
    is_other = CHANNEL.covers(name) or EVENT.occurs_in(name)  # "channel name", "event name"
    return (BIRTH.occurs_in(name) or PERSON.occurs_in(name)) and not is_other
