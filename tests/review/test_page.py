"""The review page in Chromium, with real clicks and keys."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from browser import CTRL, SHIFT
from stand_ins.spiky import FS, lead

import steadytrace
from steadytrace import clean_recording
from steadytrace.io.carried import Event
from steadytrace.review import packing, page

NAME = "</script><img src=x><b>$a$ &lt; ECG"
EVENT = '<a href="x">stood</a><!--'


class Reader:
    """Someone at the page, who waits for it to settle before looking."""

    def __init__(self, browser, path):
        self.browser = browser
        browser.open(path, height=1000)

    def each(self, *arguments):
        self.browser.value("pending")
        assert not self.browser.errors
        return self.browser.each(*arguments)

    def types(self, *keys):
        for key in keys:
            self.browser.press(key)
        return self.each("#status")[0]

    def window_s(self):
        return self.each("#paper", "e.layout.xaxis.range")[0]

    def point(self, time_s, plot="#paper"):
        """Where that time is drawn, by Plotly's own account."""
        box = "e.getBoundingClientRect()"
        x = f"{box}.x + e._fullLayout.xaxis._offset + e._fullLayout.xaxis.l2p({time_s})"
        return self.each(plot, f"[{x}, {box}.y + 60]")[0]

    def clicks(self, time_s):
        self.browser.drag(self.point(time_s))

    def letters(self):
        return "".join(self.each("#paper .textpoint"))

    def saves(self):
        self.browser.download(".", lambda: self.browser.click("#save"))


@pytest.fixture
def source(spiky):
    samples = lead("NNNV" + 30 * "N" + "S", duration_s=60, marked_s=(41, 43))
    samples[4900] = 0  # a beat at 19.6 s that is missed
    samples[1300 + 100] = 0.8  # and something at 5.6 s that is not taken for one
    samples[14_010:14_050] = np.nan
    steadytrace.write("in.npz", np.column_stack([samples, 88 + samples]), FS, ["II", "ABP"])
    named = {"channels": [NAME, "ABP"], "units": ["<i>", "mmHg"]}
    return replace(steadytrace.read("in.npz"), events=(Event(50.0, 2.0, EVENT),), **named)


def test_keys_and_the_pointer_move_through_it_and_names_stay_text(source, browser):
    clean_recording(source, method="spiky").review("page.html")
    reader = Reader(browser, "page.html")
    assert reader.letters() == "NNNVNNNNNNNN"
    assert f"Odd beat 1 of 3: {NAME} at 0:02.80, beat V (ventricular)" in reader.types("o")
    assert "0:20.40, beat N (normal), 1600 ms after" in reader.types("o")
    assert "beat S" in reader.types("o")
    assert reader.types("o") == "There is no later odd beat."
    assert "Odd beat 2 of 3" in reader.types("O")
    assert "Mark 1 of 1" in reader.types("m")
    assert reader.window_s() == [37, 47]
    assert "not heart" in reader.each("#paper .annotation-text")
    assert EVENT in reader.types("e")
    texts = reader.each("#paper .annotation-text")
    assert EVENT in texts and any(text.startswith(f"{NAME}, after") for text in texts)
    assert reader.each("img, b, i, a") == []
    assert "0:02.50" in reader.types("r")  # half of the tallest spike was removed

    browser.drag(reader.point(30, "#overview"))
    assert reader.window_s() == pytest.approx([25, 35], abs=0.1)
    browser.drag(reader.point(32), reader.point(31), reader.point(30))
    assert reader.window_s() == pytest.approx([27, 37], abs=0.1)
    reader.types("+", "ArrowRight")
    assert reader.window_s() == pytest.approx([33.5, 38.5], abs=0.1)
    x, y = reader.point(36)
    wheel = {"type": "mouseWheel", "deltaX": 0, "deltaY": 100, "modifiers": CTRL}
    browser.send("Input.dispatchMouseEvent", x=x, y=y, **wheel)
    browser.value("new Promise(requestAnimationFrame)")
    assert np.ptp(reader.window_s()) > 6
    browser.click("#shown label:first-of-type input")
    assert reader.letters() == ""
    assert browser.overflow() == 0


def test_corrections_made_on_the_page_are_applied_and_carried_on(source, browser):
    clean_recording(source, "out.csv", method="spiky", review=True)
    reader = Reader(browser, "out.review.html")
    assert reader.types("d") == "Click a beat first."
    reader.clicks(0.41)
    assert reader.types("a") == "There is a beat here already."
    reader.types("p", "b", "d", "b", "d", "u")
    reader.clicks(5.58)
    assert reader.types("a").startswith("Added")
    browser.click('[data-key="s"]')
    assert reader.letters() == "/NVNNNSNNNNN"
    browser.drag(reader.point(9), reader.point(8), modifiers=SHIFT)
    assert reader.types("c").startswith("Marked")
    reader.saves()

    saved = Path("out.corrections.json")
    result = clean_recording(source, method="spiky", corrections=saved)
    assert "".join(result.beats.label[:12]) == "/NVNNNSNNNNN"
    assert result.beats["sample"][6] == 1400
    assert result.spans.channel.tolist() == [NAME, NAME]
    assert result.spans.loc[0, ["start_s", "end_s"]].tolist() == pytest.approx([8, 9], abs=0.02)
    assert not result.notices

    first = json.loads(saved.read_text())["edits"]
    result.review("again.html")
    reader = Reader(browser, "again.html")
    reader.types("b", "q")
    reader.saves()
    *earlier, last = json.loads(Path("again.corrections.json").read_text())["edits"]
    assert (earlier, last["label"]) == (first, "Q")


def test_a_long_recording_keeps_its_peaks_and_says_what_was_thinned(source, browser, monkeypatch):
    monkeypatch.setattr(packing, "_MOST_WHOLE_VALUES", 1)
    monkeypatch.setattr(packing, "_MOST_THINNED_VALUES", 6000)
    monkeypatch.setattr(packing, "_MOST_SPARED_VALUES", 5000)
    result = clean_recording(source, method="spiky")
    (notice,) = result.review("page.html")
    assert "every 10 samples, apart from 10 s" in notice
    reader = Reader(browser, "page.html")
    assert reader.each("#notices li") == [f"{notice}."]
    assert "0.2 s a square; thinned here" in reader.each("#paper .annotation-text")

    def shown(start_s, end_s):
        return np.array(browser.value(f"samplesBetween({start_s}, {end_s})")["rows"], dtype=float)

    exact = [source.signals[:, 0], result.channels[NAME].signal, *[source.signals[:, 1]] * 2]
    np.testing.assert_allclose(shown(40, 49.999), np.array(exact)[:, 10_000:12_500], atol=0.002)
    thinned = shown(50, 60)[0]
    assert (len(thinned), np.sum(thinned > 0.99), np.isnan(thinned).sum()) == (500, 13, 8)


def test_a_brief_recording_without_beats_opens(spiky, browser):
    signals = np.column_stack([np.sin(np.arange(100.0)), np.full(100, np.nan)])
    steadytrace.write("in.npz", signals, FS, ["EEG", "EMG"])
    clean_recording("in.npz", method="iir", channel=[0, 1]).review("page.html")
    reader = Reader(browser, "page.html")
    reader.clicks(0.2)
    assert reader.types(*"bmore", "a") == "Beats were not looked for in this channel."
    assert reader.window_s() == [0, 0.4]


def test_of_many_channels_the_leads_come_first(source, monkeypatch):
    monkeypatch.setattr(page, "MOST_TRACES", 1)
    result = clean_recording(source, method="spiky", channel=[1, 0], kind={1: "none"})
    assert "shows 1 of 2 channels" in result.review("page.html")[0]
    data = re.search(r'type="application/json">(.*?)</script>', Path("page.html").read_text())[1]
    assert [trace["name"] for trace in json.loads(data)["traces"]] == [NAME]
