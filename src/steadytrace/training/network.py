"""The network in PyTorch, and its loss. `dsp/neural/network.py` runs it in NumPy."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from steadytrace.arrays import Singles
from steadytrace.dsp.neural import network as layout
from steadytrace.dsp.neural.inputs import BANDS, FEATURES, STRIDE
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
_LOSS_WEIGHT = 4.0  # of the penalty for shrinking a rare beat or fibrillation
_LEAST_KEPT = 0.9  # below which that penalty starts
_ERROR_WEIGHT = 0.3
_SHAPE_WEIGHT = 0.6
_RARE_LOG_ODDS = -2.5  # where every chance starts
# Each label of a crop, with its channel of the output and its weight in the loss.
_LABELS = {
    "beat": (layout.BEAT, 7.0),
    "fibrillation": (layout.FIBRILLATION, 1.0),
    "p_wave": (layout.P_WAVE, 0.3),
    "t_wave": (layout.T_WAVE, 0.15),
    "spike": (layout.SPIKE, 0.7),
    "no_heart": (layout.NO_HEART, 0.7),
    "host": (layout.HOST, 1.0),
}


class Convolution(nn.Conv1d):
    """A convolution along the time of batch × steps × channels, which keeps their number."""

    def __init__(self, inputs: int, outputs: int, taps: int = 1, dilation: int = 1) -> None:
        super().__init__(inputs, outputs, taps, padding=dilation * (taps // 2), dilation=dilation)

    def forward(self, input: Tensor) -> Tensor:
        # As an image one row high, the channels can stay last in memory, which is a third faster.
        image, kernel = input[:, None].permute(0, 3, 1, 2), self.weight[:, :, None]
        padding, dilation = (0, int(self.padding[0])), (1, self.dilation[0])
        out = functional.conv2d(image, kernel, self.bias, padding=padding, dilation=dilation)
        return out.permute(0, 2, 3, 1)[:, 0]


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
        self.head = Convolution(WIDTHS[0], layout.FIBRILLATION)
        self.reading_head = Convolution(WIDTHS[1], 2 * (OUTPUTS - layout.FIBRILLATION))
        bias = torch.zeros(OUTPUTS)
        bias[layout.BEAT :] = _RARE_LOG_ODDS
        self.head.bias = nn.Parameter(bias[: layout.FIBRILLATION].clone())
        self.reading_head.bias = nn.Parameter(bias[layout.FIBRILLATION :].repeat(2))
        nn.init.zeros_(self.head.weight)
        nn.init.zeros_(self.reading_head.weight)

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
            below = h
            h = decoder(skip + up(below).reshape(skip.shape))
        seen = self.reading_head(below).reshape(batch, h.shape[1], -1)
        return torch.cat([self.head(h), seen], dim=2)


def as_arrays(state: Mapping[str, Tensor]) -> dict[str, Singles]:
    """The weights as `dsp.neural.network` takes them: each kernel is taps × inputs × outputs."""
    return {
        name: (value.permute(2, 1, 0) if value.ndim > 1 else value).numpy().copy()
        for name, value in state.items()
    }


def export(network: Network) -> dict[str, Singles]:
    """The weights to ship.

    Under `check.` come random inputs and PyTorch's answer, to test against where it is absent.
    """
    arrays = as_arrays(network.state_dict())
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
    """The weighted parts of the loss, on a batch of `examples.crops`. No NaN label counts."""
    truth, valid = batch["truth"], batch["scored"]
    heart = mix(out, batch["recorded"], batch["predicted"], batch["spread"])

    def by_step(samples: Tensor) -> Tensor:
        return samples.reshape(len(samples), -1, STRIDE).mean(dim=2) * valid

    def local(steps: Tensor, width: int) -> Tensor:
        return functional.avg_pool1d(steps[:, None], width, width // 2)[:, 0]

    def mean(values: Tensor, weights: Tensor) -> Tensor:
        return (values * weights).sum() / weights.sum().clamp(min=1)

    # Errors count by their logarithm, so a clean crop matters as much as a noisy one.
    error, power = by_step((heart - truth) ** 2), by_step(truth**2)
    count = valid.sum(dim=1).clamp(min=1)
    enough = _ENOUGH * (power.sum(dim=1) / count).clamp(min=_LEAST_POWER)
    whole = mean(torch.log(error.sum(dim=1) / count + enough), valid.amax(dim=1))
    seconds = mean(torch.log(local(error, _SECOND) + enough[:, None]), local(valid, _SECOND))

    # Losing a rare beat or fibrillation is worse than leaving an artefact of its size.
    rare, width = batch["rare"], _SECOND // 2
    present = local(power * rare, width)
    lost = local(_LEAST_KEPT * power * rare - by_step(heart * truth) * rare, width)
    shrunk = (lost / (present + 1e-4)).clamp(0, 1.5)

    variance = 2 * out[..., layout.LOG_ERROR]
    surprise = variance + (error.detach() + enough[:, None]) * torch.exp(-variance)
    surprise = torch.where(surprise > 0, torch.log1p(surprise.abs()), surprise)

    shape = batch["shape"]
    chosen = out[..., layout.SHAPES][~shape.isnan()]
    shapes = functional.cross_entropy(chosen, shape[~shape.isnan()].long(), reduction="sum")
    parts = {
        "signal": (1 - _LOCAL_WEIGHT) * whole + _LOCAL_WEIGHT * seconds,
        "shrinking": _LOSS_WEIGHT * (shrunk * local(rare, width)).mean(),
        "error": _ERROR_WEIGHT * mean(surprise, valid),
        "shape": _SHAPE_WEIGHT * shapes / max(len(chosen), 1),
    }
    channels = out.unbind(dim=2)
    for name, (channel, weight) in _LABELS.items():
        entropy = functional.binary_cross_entropy_with_logits(
            channels[channel], batch[name].nan_to_num(), reduction="none"
        )
        parts[name] = weight * mean(entropy, ~batch[name].isnan())
    return parts
