"""The words and units by which recorders, archives and sleep laboratories name their channels.

The patterns match a name as `spelling` gives it: lower-case words and numbers, one space apart.
"""

import re

from steadytrace.io.labels import words

_GLUED = re.compile(
    r"\b([a-z]?|raw|clean|filt|filtered|noisy|surface|chin|left|right)(e[ckmeo]g)(?!ra[fp])([a-z]*)\b"
)


def spelling(name: str) -> str:
    """The words of a name, with ECG and the like set apart: "rawECGII_2" gives "raw ecg ii 2"."""
    return " ".join(_GLUED.sub(r"\1 \2 \3", " ".join(words(name))).split())


def _any_of(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b")


# Names that say outright which signal a channel holds.
OUTRIGHT = {
    "ecg": _any_of(r"e ?[ck]g|экг|ele[ck]?t+ro[ck]ardiogra\w*|einthoven|\w*心[电電]\w*"),
    "emg": _any_of(r"emg|эмг|ele[ck]?t+rom[iy]ogra\w*|\w*(?:肌[电電]|筋電)\w*"),
    "eog": _any_of(r"eog|эог|ele[ck]?t+ro ?o[ck]ulogra\w*|\w*眼[电電]\w*"),
    "eeg": _any_of(
        r"eeg|ээг|eco ?g|lfp|ele[ck]?t+ro ?en[cz]e(?:ph|f)alogra\w*|\w*(?:脑电|脳波)\w*"
    ),
}
# Biopotentials that the model of one adult lead, or an EMG's high-pass, would damage: two hearts
# in one trace, electrograms from inside the heart, and what may be the envelope of an EMG.
DELICATE = _any_of(
    r"f e[ck]g|(?:fo?etal|fo?etus)(?: \w+)* e[ck]g|e[ck]g(?: \w+)* (?:fo?etal|fo?etus)"
    r"|abdominal e[ck]g|i?egm|intracardiac|electrogram|i emg|emg amplitude|erg|eng"
)
# Other quantities. Beside ECG and the like they mean something derived from it, as in "ECG HR".
OTHER_QUANTITY = _any_of(
    r"hr|hrv|heart ?rate|hf|herzfrequenz|bpm|rri?|r r|ibi|intervals?|qtc?|peaks?|edr"
    r"|resp|respiration|respiratory|resp(?:bit|iban)\w*|rsp|atmung|breathing|breaths?|effort"
    r"|ppg\w*|\w*pleth\w*|bvp|pulse?|sp ?o 2|s[acv] ?o 2|osat|oxygen|saturation"
    r"|eda(?:bit\w*)?|gsr|scr|scl|electrodermal|galvanic|conductance|resistance|imp|impedance"
    r"|pressure|\w*druck|pression|presion|abp|nibp|force|torque|angle|temperatur\w*"
    r"|acc[xyz]?|accel\w*|gyr\w*|rms|env|envelope|integrated|integral|rectified|power|pow"
    r"|quality|sqi|status|leads? ?off|markers?|triggers?|events?|annotations?|onsets?|phase"
    r"|(?<!sample )(?<!sampling )rate|a eeg"
)
# These may also describe an ECG, as in "ECG BP" for band-passed, so they count only without one.
OTHER_SENSOR = _any_of(
    r"art|arterial|bp|ibp|cvp|pap|icp|lvp|lap|rap|uap|aobp|pawp|pcwp|paw|pes|pdi|pga|press?"
    r"|finapres|finometer|(?:et ?)?co 2|capno\w*|oxi\w*|sat|pr|ptt|ir|infrared|red|green|nirs"
    r"|\w*flow|flux|fluss|nasal|oronasal|cannula|therm\w*|ptaf|[abcx]?pap|leak|tidal|volume"
    r"|spiro\w*|rip|pzt|piezo|belt|(?:thor|abdo?) res|thor|abdo|ribcage|snor\w*|schnarch\w*"
    r"|sound|audio|mic|microphone|pcg|scg|bcg|icg|nico|ebi|dz ?dt|temp|tmp|skt|ntc|lux|light"
    r"|photic|stim\w*|position|body pos|^pos|actigraph\w*|gonio\w*|strain|load|dynamometer"
    r"|velocity|speed|pupil\w*|gaze|toco|uc|fhr|egg(?:bit\w*)?|ehg|mag[xyz]?|magnet\w*|batt\w*"
    r"|hautleit\w*|skin potential|pulse?o?ox\w*|cuff|ventilation|^activity$"
    r"|hypnogram|stage|alpha|beta|gamma|delta|theta|cq"
)
CHIN = _any_of(r"chin[a-z]?|[lrc]chin|(?:sub)?mental(?:is)?|kinn|menton")
MUSCLE = _any_of(
    r"muscle|muskel|(?:bi|tri|quadri)[cz]eps|trapezius|deltoid\w*|pectoralis|latissimus|tibial\w*"
    r"|gastrocnemius|soleus|vastus|rectus|gluteus|hamstrings?|semitendinosus|peroneus|erector"
    r"|masseter|temporalis|frontalis|corrugator|zygomaticus|orbicularis|brachioradialis|flexor"
    r"|extensor|abductor|adductor|diaphragm|intercostal|sternocleidomastoid\w*|brachialis|fdi|scm"
)
EYE = re.compile(r"(?:[lr]oc|[lr]e?o ?g)\b.*|e [12] (?:[am] [12]|fpz|e [12])|(?:left|right) eye")
# In a sleep study these are EMG and breathing belts. Elsewhere they may be where an ECG was taken.
LEG = re.compile(r"(?:(?:[lr]|left|right) ?)?(?:legs?|bein)(?: ?(?:[lr]|left|right|\d))*|[lr]at")
CHEST = re.compile(r"chest|thorax|thoracic|brust")
ABDOMEN = re.compile(r"abd|abdomen|abdominal|bauch")

_LEAD = r"(?:lead|abl|ableitung|derivation|derivacion|derivazione) ?"
_LIMB = r"ii|iii|a ?v[rlf]|d ?iii?|ml ?i{1,3}|mcl(?: [1-6])?|(?:la|ll) (?:ra|la)|ra (?:la|ll)"
_CHEST_LEAD = r"v [1-9](?: r)?|(?:mv|cm|cc|cs) [1-6]"
_STATE = r"(?: (?:raw|clean|cleaned|filtered|noisy|lead|[mu] ?v))*"
ECG_LEAD = re.compile(
    rf"(?:(?:raw|mod) )?(?:{_LEAD}(?:i|v|{_LIMB}|{_CHEST_LEAD})|{_LIMB}|{_CHEST_LEAD}){_STATE}"
)
# Leads only in the company of others: I is also a current, V a voltage and vx a velocity.
POSSIBLE_LEAD = re.compile(r"i|v|di|d [1-3]|v[xyz]|es|as|ai")

_MIDLINE = r"(?:fp|af|f|fc|c|cp|p|po|o) ?z"
_SITE = rf"(?:{_MIDLINE}|(?:fp|af|fc|ft|cp|tp|po|[fctpoam]) (?:10|[1-9]))"
_REFERENCE = r"(?:ref|le|avg?|ar|car|cle|lm)"
# Names that only a scalp electrode has: Cz, Fp1, TP9, or any site against another or a reference.
SCALP = re.compile(
    rf"(?:raw )?(?:(?!f ?z$){_MIDLINE}|(?:fp|af|fc|ft|cp|tp|po) (?:10|[1-9])"
    rf"|{_SITE}(?: (?:{_SITE}|{_REFERENCE}))+)(?: \d+)?"
)
# Sites whose names also number a device's inputs, such as A1 or C3. Fz is also a force.
POSSIBLE_SITE = re.compile(r"[fctpoam] (?:10|[1-9])|[fi] ?z")
USUAL_SITE = re.compile(r"[fp] [3478]|c [34]|t [3-8]")

VOLTS = re.compile(r"(?:[mun]|mill?i|mi[ck]ro|nano)?v(?:olts?)?", re.IGNORECASE)
# Matched without spaces, and with u for µ.
OTHER_UNIT = re.compile(
    r"[mc]m(?:hg|h2o)|[hk]?pa|m?bar|psi|torr|(?:[umn]|mi[ck]ro)(?:s|siemens|mhos?)|siemens"
    r"|[km]?(?:ohms?|Ω)|(?:°|deg\.?|degrees?_?)[cf]?|celsius|rad|%.*|percent|bpm|rpm|brpm|hz"
    r"|.*/(?:s|sec|min)(?:\^?2|²)?|m?sec|ml|lit(?:er|re)s?|lpm|[mc]m|[mk]g|nm|newtons?|lux|db|[uf]t",
    re.IGNORECASE,
)
# One letter in brackets is as often part of the name, as in "EMG (L)".
SHORT_UNIT = re.compile(r"[gNSsWKAl]")
