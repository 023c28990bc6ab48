"""Drives headless Chromium with real clicks and keys, through the DevTools protocol on a pipe."""

import base64
import itertools
import json
import os
import select
import subprocess
from pathlib import Path

KEYS = {
    "Enter": (13, "\r"),
    "Tab": (9, ""),
    "ArrowLeft": (37, ""),
    "ArrowUp": (38, ""),
    "ArrowRight": (39, ""),
    "ArrowDown": (40, ""),
}
CTRL = 2
SHIFT = 8
PATIENCE_S = 120


class Browser:
    """One tab. `errors` gathers what its pages throw, and what their security policy blocks."""

    def __init__(self, command):
        # Chromium reads commands from descriptor 3 and answers on descriptor 4.
        wired = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
        self.process = subprocess.Popen(
            [*wired, *command, "--remote-debugging-pipe"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.errors, self._buffer, self._session = [], b"", {}
        self._ids, self._is_loaded, self._is_downloaded = itertools.count(), False, False
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log"):
            self.send(f"{domain}.enable")

    def close(self):
        self._session = {}
        try:
            self.send("Browser.close")
            self.process.communicate(timeout=PATIENCE_S)
        finally:
            self.process.kill()

    def send(self, method, **params):
        number = self._post(method, **params)
        while (answer := self._receive()).get("id") != number:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def open(self, page, width=1280, height=800, scripts=True):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.send("Emulation.setDeviceMetricsOverride", **size)
        self.send("Emulation.setScriptExecutionDisabled", value=not scripts)
        self._is_loaded, self.errors = False, []
        self.send("Page.navigate", url=Path(page).resolve().as_uri())
        while not self._is_loaded:
            self._receive()

    def value(self, expression):
        """The value of a JavaScript expression, once it is there if it is a promise."""
        answer = self.send(
            "Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression="e.textContent"):
        """The expression's value for each element `e` that the selector finds."""
        found = f"document.querySelectorAll({json.dumps(selector)})"
        return self.value(f"[...{found}].map(e => {expression})")

    def click(self, selector):
        in_view = "e.scrollIntoView({block: 'center', inline: 'center'})"
        (box,) = self.each(selector, f"({in_view}, e.getBoundingClientRect().toJSON())")
        self.drag((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))

    def drag(self, *points, modifiers=0):
        """Presses at the first point and lets go at the last. One point makes a click."""
        moves = [("mouseMoved", point) for point in points[1:]]
        held = {"button": "left", "clickCount": 1, "modifiers": modifiers}
        for kind, (x, y) in [("mousePressed", points[0]), *moves, ("mouseReleased", points[-1])]:
            self.send("Input.dispatchMouseEvent", type=kind, x=x, y=y, **held)

    def press(self, key):
        """Presses one of KEYS, or types a character. A capital is typed with Shift."""
        code, text = KEYS.get(key) or (ord(key.upper()), key)
        held = {"key": key, "text": text, "modifiers": SHIFT if key.isupper() else 0}
        for kind in ("keyDown", "keyUp"):
            self.send("Input.dispatchKeyEvent", type=kind, windowsVirtualKeyCode=code, **held)

    def download(self, folder, start):
        """Calls `start`, and waits until the download that it starts is whole in the folder."""
        where = {"behavior": "allow", "downloadPath": str(Path(folder).resolve())}
        self.send("Page.setDownloadBehavior", **where)
        self._is_downloaded = False
        start()
        while not self._is_downloaded:
            self._receive()

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.send("Page.captureScreenshot")["data"]))

    def choose(self, selector, text):
        """Moves through a menu with the arrow keys, until it shows this text."""
        focused = "(e.focus(), [[...e.options].map(option => option.text), e.selectedIndex])"
        ((options, place),) = self.each(selector, focused)
        steps = options.index(text) - place
        for _ in range(abs(steps)):
            self.press("ArrowDown" if steps > 0 else "ArrowUp")

    def overflow(self):
        """How many pixels the page scrolls sideways, with everything unfolded and enlarged."""
        self.each("details", "e.open = true")
        self.each(".enlarge input", "e.checked = true")
        page = "document.documentElement"
        return self.value(f"{page}.scrollWidth - {page}.clientWidth")

    def _post(self, method, **params):
        number = next(self._ids)
        message = {"id": number, "method": method, "params": params, **self._session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        return number

    def _receive(self):
        while b"\0" not in self._buffer:
            assert select.select([self.process.stdout], [], [], PATIENCE_S)[0], "Chromium hangs"
            chunk = os.read(self.process.stdout.fileno(), 1 << 20)
            assert chunk, "Chromium has stopped"
            self._buffer += chunk
        text, _, self._buffer = self._buffer.partition(b"\0")
        message = json.loads(text)
        event, details = message.get("method"), message.get("params", {})
        if event == "Page.javascriptDialogOpening":  # as on leaving a page with unsaved work
            self._post("Page.handleJavaScriptDialog", accept=True)
        self._is_downloaded |= event == "Page.downloadProgress" and details["state"] == "completed"
        self._is_loaded |= event == "Page.loadEventFired"
        if event == "Runtime.exceptionThrown" or details.get("entry", {}).get("level") == "error":
            self.errors.append(details)
        return message
