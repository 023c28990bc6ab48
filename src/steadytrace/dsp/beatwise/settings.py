"""The method's checked parameters; `methods/beatwise.py` says what each does."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """The parameters of `methods.beatwise.clean` that shape the model, under the same names."""

    cutoff_hz: float
    caution: float
    passes: int
    shapes: int
    use_rhythm: bool
    follow_changes: bool
    keep_unknown: bool
