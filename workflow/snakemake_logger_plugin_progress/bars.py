"""How far a run has come: a bar on a terminal, and a line for each tenth elsewhere."""

from typing import TextIO

from tqdm import tqdm

_BAR = "{desc:<9} {percentage:3.0f}% |{bar:24}| {n} of {total}, {elapsed}{postfix}"
_LINES = 10  # at most, when there is no terminal


class Progress:
    """One count towards its total."""

    def __init__(self, title: str, total: int, stream: TextIO) -> None:
        self.title, self.total, self.done, self._stream = title, total, 0, stream
        self._detail = ""
        self._bar = None
        if stream.isatty():
            self._bar = tqdm(
                desc=title, total=total, file=stream, bar_format=_BAR, dynamic_ncols=True
            )

    def describe(self, detail: str) -> None:
        """Say what is going on now."""
        self._detail = detail
        if self._bar is not None:
            self._bar.set_postfix_str(detail)

    def advance(self) -> None:
        """Count one more as done."""
        self.done += 1
        if self._bar is not None:
            self._bar.update()
        elif _LINES * self.done // self.total > _LINES * (self.done - 1) // self.total:
            detail = f" ({self._detail})" if self._detail else ""
            line = f"{self.title}: {self.done} of {self.total}{detail}"
            print(line, file=self._stream, flush=True)

    def close(self) -> None:
        """Leave the bar as it stands, so that what follows is printed below it."""
        if self._bar is not None:
            self._bar.close()
