"""The network in PyTorch, and its loss. `dsp/neural/network.py` runs it in NumPy."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from steadytrace.dsp.neural import network as layout
from steadytrace.dsp.neural.inputs import BANDS, FEATURES, STRIDE, Singles
from steadytrace.dsp.neural.network import DILATIONS, OUTPUTS, WIDTHS
from steadytrace.extras import from_extra

with from_extra("train"):
    import torch
    from torch import Tensor, nn
    from torch.nn import functional

_ENOUGH = 10 ** (-37 / 10)  # an error this far below the signal's power earns nothing more
_LEAST_POWER = 3e-3  # in squared heights of the QRS, for a crop that is all pause
_SECOND = 64  # steps
_LOCAL_WEIGHT = 0.3
_LOSS_WEIGHT, _LEAST_KEPT = 4.0, 0.9  # of the penalty for shrinking a rare beat or fibrillation
_BEAT_WEIGHT, _ERROR_WEIGHT, _FIBRILLATION_WEIGHT = 6.0, 0.3, 1.0


class Convolution(nn.Conv1d):
    """A convolution along the time of batch × steps × channels, which keeps their number."""

    def __init__(self, inputs: int, outputs: int, taps: int = 1, dilation: int = 1) -> None:
        super().__init__(inputs, outputs, taps, padding=dilation * (taps // 2), dilation=dilation)

    def forward(self, input: Tensor) -> Tensor:
        return super().forward(input.transpose(1, 2)).transpose(1, 2)


class Block(nn.Module):
    """Two convolutions, added to their input."""

    def __init__(self, width: int, dilations: tuple[int, int] = (1, 1)) -> None:
        super().__init__()
        self.first, self.second = (Convolution(width, width, 3, d) for d in dilations)

    def forward(self, h: Tensor) -> Tensor:
        return h + self.second(functional.relu(self.first(h)))


class Network(nn.Module):
    """From batch × samples × features to batch × steps × outputs."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Convolution(STRIDE * FEATURES, WIDTHS[0], 3)
        self.encoders = nn.ModuleList(Block(width) for width in WIDTHS[:-1])
        self.downs = nn.ModuleList(Convolution(2 * a, b) for a, b in pairwise(WIDTHS))
        self.deepest = nn.ModuleList(Block(WIDTHS[-1], pair) for pair in DILATIONS)
        self.ups = nn.ModuleList(Convolution(b, 2 * a) for a, b in pairwise(WIDTHS))
        self.decoders = nn.ModuleList(Block(width) for width in WIDTHS[:-1])
        self.head = Convolution(WIDTHS[0], OUTPUTS)
        bias = torch.zeros(OUTPUTS)
        bias[[layout.BEAT, layout.LOG_ERROR, layout.FIBRILLATION]] = -2.5
        self.head.bias = nn.Parameter(bias)
        nn.init.zeros_(self.head.weight)

    def forward(self, features: Tensor) -> Tensor:
        batch = len(features)
        h = self.stem(features.reshape(batch, -1, STRIDE * FEATURES))
        skips = []
        for encoder, down in zip(self.encoders, self.downs, strict=True):
            skips.append(encoder(h))
            h = down(skips[-1].reshape(batch, h.shape[1] // 2, -1))
        for block in self.deepest:
            h = block(h)
        for skip, up, decoder in reversed(list(zip(skips, self.ups, self.decoders, strict=True))):
            h = decoder(skip + up(h).reshape(skip.shape))
        return self.head(h)


def export(network: Network) -> dict[str, Singles]:
    """The weights as `dsp.neural.network` takes them: each kernel is taps × inputs × outputs.

    Under `check.` come random inputs and PyTorch's answer, to test against where it is absent.
    """
    arrays = {
        name: np.ascontiguousarray(value.permute(2, 1, 0) if value.ndim > 1 else value)
        for name, value in network.state_dict().items()
    }
    rng, length = np.random.default_rng(0), 16 * layout.WHOLE_SAMPLES
    check = {
        "features": rng.normal(0, 0.5, (length, FEATURES)),
        "recorded": rng.normal(0, 0.1, (BANDS, length)),
        "predicted": rng.normal(0, 0.1, (BANDS, length)),
        "spread": rng.random(length // STRIDE),
    }
    given = {
        name: torch.tensor(values[None], dtype=torch.float32) for name, values in check.items()
    }
    with torch.no_grad():
        out = network(given["features"])
        given |= {
            "out": out,
            "heart": mix(out, given["recorded"], given["predicted"], given["spread"]),
        }
    return arrays | {f"check.{name}": values[0].numpy() for name, values in given.items()}


def mix(out: Tensor, recorded: Tensor, predicted: Tensor, spread: Tensor) -> Tensor:
    """The cleaned traces, as batch × samples. The bands are batch × bands × samples."""
    out = out.transpose(1, 2)
    gates = torch.sigmoid(out[:, layout.GATES])
    model = _to_samples(2 * torch.sigmoid(out[:, layout.MODEL_GAIN, None])) * predicted
    heart = torch.lerp(model, recorded, _to_samples(gates)).sum(dim=1)
    correction = out[:, layout.CORRECTION] * (spread * (1 - gates.mean(dim=1)))[:, None]
    return heart + correction.transpose(1, 2).flatten(1)


def _to_samples(steps: Tensor) -> Tensor:
    ends = torch.stack([steps, torch.cat([steps[..., 1:], steps[..., -1:]], dim=-1)], dim=-1)
    rise = torch.arange(STRIDE) / STRIDE
    return (ends @ torch.stack([1 - rise, rise])).flatten(-2)


def losses(out: Tensor, batch: Mapping[str, Tensor]) -> dict[str, Tensor]:
    """The weighted parts of the loss, on a batch of `examples.crops`."""
    truth, valid = batch["truth"], batch["valid"]
    heart = mix(out, batch["recorded"], batch["predicted"], batch["spread"])

    def by_step(samples: Tensor) -> Tensor:
        return samples.reshape(len(samples), -1, STRIDE).mean(dim=2) * valid

    def local(steps: Tensor, width: int) -> Tensor:
        return functional.avg_pool1d(steps[:, None], width, width // 2)[:, 0]

    def mean(values: Tensor, weights: Tensor) -> Tensor:
        return (values * weights).sum() / weights.sum().clamp(min=1)

    # Errors count by their logarithm, so a clean crop matters as much as a noisy one.
    error, power, count = by_step((heart - truth) ** 2), by_step(truth**2), valid.sum(dim=1)
    enough = _ENOUGH * (power.sum(dim=1) / count).clamp(min=_LEAST_POWER)
    whole = torch.log(error.sum(dim=1) / count + enough).mean()
    seconds = mean(torch.log(local(error, _SECOND) + enough[:, None]), local(valid, _SECOND))

    # Losing a rare beat or fibrillation is worse than leaving an artefact of its size.
    rare, width = batch["rare"], _SECOND // 2
    present = local(power * rare, width)
    lost = local(_LEAST_KEPT * power * rare - by_step(heart * truth) * rare, width)
    shrunk = (lost / (present + 1e-4)).clamp(0, 1.5)

    variance = 2 * out[..., layout.LOG_ERROR]
    surprise = variance + (error.detach() + enough[:, None]) * torch.exp(-variance)
    entropy = functional.binary_cross_entropy_with_logits
    beats = entropy(out[..., layout.BEAT], batch["beat"], reduction="none")
    fibrillation = entropy(out[..., layout.FIBRILLATION], batch["fibrillation"], reduction="none")
    return {
        "signal": (1 - _LOCAL_WEIGHT) * whole + _LOCAL_WEIGHT * seconds,
        "shrinking": _LOSS_WEIGHT * (shrunk * local(rare, width)).mean(),
        "beats": _BEAT_WEIGHT * mean(beats, valid * batch["labelled"]),
        "error": _ERROR_WEIGHT
        * mean(torch.where(surprise > 0, torch.log1p(surprise.abs()), surprise), valid),
        "fibrillation": _FIBRILLATION_WEIGHT * mean(fibrillation, valid),
    }
