"""DICOM waveforms, such as a 12-lead ECG, through pydicom. Nothing is read about the patient."""

import datetime
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.io.assembly import counted, listed
from steadytrace.io.carried import Event, Start
from steadytrace.io.libraries import damage_reported, optional, silenced
from steadytrace.io.limits import check_shape
from steadytrace.io.recording import Recording
from steadytrace.io.resampling import Channel, at_one_rate

_FORMAT = "a DICOM file"
_PLAIN_SYNTAXES = ("1.2.840.10008.1.2", "1.2.840.10008.1.2.1")  # little-endian, and not packed
_COMPANDED = ("MB", "AB")  # the codings of speech


def is_dicom(start: bytes) -> bool:
    return start[128:132] == b"DICM"


def read_dicom(path: Path) -> Recording:
    """Read the recorded groups of channels side by side, and the annotations that have a time."""
    pydicom = optional("pydicom", _FORMAT)
    with silenced("pydicom"):
        with damage_reported(_FORMAT):
            syntax = pydicom.filereader.read_file_meta_info(path).TransferSyntaxUID
        if syntax not in _PLAIN_SYNTAXES:
            raise ValueError(
                "it is a packed or big-endian DICOM file; save it as Explicit VR Little Endian"
            )
        with damage_reported(_FORMAT):
            file = pydicom.dcmread(path, stop_before_pixels=True)
            groups = dict(enumerate(file.get("WaveformSequence", [])))
            is_speech = any(g.WaveformSampleInterpretation in _COMPANDED for g in groups.values())
            # A derived group is most often the median beat, which was never recorded as such.
            kept = {i: g for i, g in groups.items() if g.get("WaveformOriginality") != "DERIVED"}
            kept = kept or dict(list(groups.items())[:1])
            width = sum(group.NumberOfWaveformChannels for group in kept.values())
        if not groups or is_speech:
            raise ValueError(
                "it is a DICOM file with no waveform, such as a picture or a sound, or it is cut "
                "short; export the ECG as a waveform"
            )
        check_shape(1, width)
        with damage_reported(_FORMAT):
            channels = [own for i in kept for own in _channels(pydicom, file, i)]
            annotations = file.get("WaveformAnnotationSequence", [])
            found = [_events(annotation, kept) for annotation in annotations]
            titles = [
                str(g.get("MultiplexGroupLabel") or i + 1)
                for i, g in groups.items()
                if i not in kept
            ]
            start = _start(pydicom, file)
    notices = [f"Left out the derived waveforms {listed(titles)}."] * bool(titles)
    if untimed := sum(not events for events in found):
        notices.append(
            f"Left out {counted(untimed, 'annotation')} with no time in the recording, "
            "such as measurements and diagnoses."
        )
    recording = at_one_rate(channels, "the header", notices)
    origin_s = recording.start.origin_s
    events = sorted((e.later(-origin_s) for own in found for e in own), key=lambda e: e.onset_s)
    start = start.later(origin_s)
    return replace(recording, events=tuple(events), start=start, has_header_notes=True)


def _coded(item: Any, sequence: str, field: str) -> str:
    return str(item[sequence][0].get(field, "")) if item.get(sequence) else ""


def _offset_s(group: Any) -> float:
    return float(group.get("MultiplexGroupTimeOffset") or 0) / 1000


def _channels(pydicom: Any, file: Any, index: int) -> list[Channel]:
    group = file.WaveformSequence[index]
    counts, hz = pydicom.waveforms.multiplex_array(file, index), float(group.SamplingFrequency)
    if not 0 < hz < np.inf:
        raise ValueError("a group has no rate")
    padding = np.frombuffer(group.get("WaveformPaddingValue") or b"", counts.dtype)[:1]
    channels = []
    for own, raw in zip(group.ChannelDefinitionSequence, counts.T, strict=True):
        gain = float(own.get("ChannelSensitivity") or 1)
        gain *= float(own.get("ChannelSensitivityCorrectionFactor") or 1)
        values = raw * gain + float(own.get("ChannelBaseline") or 0)
        values[np.isin(raw, padding)] = np.nan
        name = own.get("ChannelLabel") or _coded(own, "ChannelSourceSequence", "CodeMeaning")
        unit = _coded(own, "ChannelSensitivityUnitsSequence", "CodeValue")
        skew_s = float(own.get("ChannelTimeSkew") or (own.get("ChannelSampleSkew") or 0) / hz)
        start_s = _offset_s(group) + skew_s + float(own.get("ChannelOffset") or 0)
        channels.append(Channel(name.removesuffix(" (Einthoven)"), unit, values, hz, start_s))
    return channels


def _events(annotation: Any, groups: dict[int, Any]) -> list[Event]:
    """The points or the spans of one annotation, or none if it has no time in these groups."""
    number = int(np.ravel(annotation.get("ReferencedWaveformChannels") or 1)[0])
    if (group := groups.get(number - 1)) is None:
        return []
    positions, offsets_s = (
        np.array([] if annotation.get(key) is None else annotation.get(key), float).ravel()
        for key in ("ReferencedSamplePositions", "ReferencedTimeOffsets")
    )
    offsets_s = (positions - 1) / float(group.SamplingFrequency) if len(positions) else offsets_s
    times_s = (_offset_s(group) + offsets_s).tolist()
    text = annotation.get("UnformattedTextValue")
    text = text or _coded(annotation, "ConceptNameCodeSequence", "CodeMeaning") or "annotation"
    if str(annotation.get("TemporalRangeType")).endswith("SEGMENT"):
        spans = zip(times_s[::2], times_s[1::2], strict=False)
        return [Event(first, round(last - first, 9), text) for first, last in spans]
    return [Event(time_s, None, text) for time_s in times_s]


def _start(pydicom: Any, file: Any) -> Start:
    with suppress(ValueError):
        text = str(file.get("AcquisitionDateTime") or "")
        if isinstance(moment := pydicom.valuerep.DT(text), datetime.datetime):
            return Start(moment.date(), moment.time() if len(text) > len("YYYYMMDD") else None)
    return Start()
