"""The training loop. It is seeded, and carries on from its last checkpoint."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from steadytrace.dsp.neural.network import Weights
from steadytrace.extras import from_extra
from steadytrace.io.atomic import atomic_path
from steadytrace.seeds import stream
from steadytrace.training.examples import Crop, crops
from steadytrace.training.material import Material
from steadytrace.training.network import Network, as_arrays, losses

with from_extra("train"):
    import torch
    from torch import Tensor

State = dict[str, Tensor]

_WARM_UP_STEPS = 100
_MOMENTUM = 0.95
_DECAY = 0.02
_ADAM_SHARE = 0.3  # of the learning rate, for the biases and the last layer
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # Jordan et al. 2024
_ADOPTED: list[Material] = []  # a worker's material, so that it is not sent with every task


@dataclass(frozen=True)
class Recipe:
    """Each round makes new examples, and learns from those of the last `rounds_kept` rounds.

    An example's heart model is fitted to the beats that the network saw in it, as in cleaning. So
    the examples of a round are made with the weights from the start of the round before.
    """

    seed: int
    rounds: int
    examples_per_round: int
    steps_per_round: int
    rounds_kept: int
    batch: int
    learning_rate: float


def train(
    material: Material,
    recipe: Recipe,
    checkpoint: Path,
    report: Callable[[str], None] = print,
) -> Network:
    """Train the network, on one thread so that the core count changes nothing.

    Args:
        material: The records to draw examples from.
        recipe: How long and how fast to train.
        checkpoint: Rewritten after each round. If it holds a run of the same recipe, training
            carries on from there, to the same result as an unbroken run.
        report: Is given a line after each round.
    """
    torch.set_num_threads(1)
    torch.manual_seed(recipe.seed)
    network = Network()
    kernels = [p for name, p in network.named_parameters() if p.ndim > 1 and "head" not in name]
    others = [p for p in network.parameters() if not any(p is kernel for kernel in kernels)]
    adam = torch.optim.Adam(others, betas=(0.9, 0.98))
    momenta = [torch.zeros_like(kernel) for kernel in kernels]
    done, makers = 0, [_copy(network)] * 2  # the weights for each round's examples, the newest last
    if checkpoint.exists():
        saved = torch.load(checkpoint, weights_only=True)
        if saved["recipe"] == repr(recipe):
            network.load_state_dict(saved["network"])
            adam.load_state_dict(saved["adam"])
            momenta, done, makers = saved["momenta"], saved["rounds"], saved["makers"]

    for number, pool in _pools(material, recipe, done, makers):
        rng, totals = stream(recipe.seed, "batches", str(number)), []
        for step in range(recipe.steps_per_round):
            chosen = [pool[k] for k in rng.choice(len(pool), recipe.batch)]
            batch = {
                name: torch.from_numpy(np.stack([c[name] for c in chosen])) for name in pool[0]
            }
            parts = losses(network(batch["features"]), batch)
            network.zero_grad()
            torch.stack(list(parts.values())).sum().backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, error_if_nonfinite=True)
            rate = _learning_rate(recipe, number * recipe.steps_per_round + step)
            adam.param_groups[0]["lr"] = _ADAM_SHARE * rate
            adam.step()
            _muon_step(kernels, momenta, rate)
            totals.append([part.item() for part in parts.values()])
        makers[:] = [*makers[-recipe.rounds_kept :], _copy(network)]
        state = {"network": makers[-1], "adam": adam.state_dict(), "momenta": momenta}
        progress = {"recipe": repr(recipe), "rounds": number + 1, "makers": makers}
        with atomic_path(checkpoint) as unfinished:
            torch.save(state | progress, unfinished)
        means = zip(parts, np.mean(totals, axis=0), strict=True)
        report(
            f"round {number + 1} of {recipe.rounds}: " + ", ".join(f"{k} {v:.3f}" for k, v in means)
        )
    return network


def _copy(network: Network) -> State:
    return {name: value.clone() for name, value in network.state_dict().items()}


def _pools(
    material: Material, recipe: Recipe, first: int, makers: list[State]
) -> Iterator[tuple[int, list[Crop]]]:
    """Each round's number, and the crops that it draws from.

    The last of `makers` must be the weights at the start of that round. Where it is safe to fork,
    a second process makes the next round's examples meanwhile.
    """
    workers: Executor = ThreadPoolExecutor(1, initializer=_adopt, initargs=(material,))
    if sys.platform == "linux":
        workers = ProcessPoolExecutor(1, get_context("fork"), _adopt, (material,))
    with workers:
        coming = [
            workers.submit(_examples, recipe, number, as_arrays(state))
            for number, state in enumerate(makers[:-1], first + 2 - len(makers))
        ]
        for number in range(first, recipe.rounds):
            coming.append(workers.submit(_examples, recipe, number + 1, as_arrays(makers[-1])))
            del coming[: -recipe.rounds_kept - 1]
            yield number, [crop for made in coming[:-1] for crop in made.result()]


def _adopt(material: Material) -> None:
    _ADOPTED[:] = [material]


def _examples(recipe: Recipe, number: int, weights: Weights) -> list[Crop]:
    first = number * recipe.examples_per_round
    numbers = range(first, first + recipe.examples_per_round)
    return [crop for k in numbers for crop in crops(_ADOPTED[0], recipe.seed, k, weights)]


def _learning_rate(recipe: Recipe, step: int) -> float:
    """It warms up, holds, and falls to zero over the last 85% of the steps."""
    left = 1 - step / (recipe.rounds * recipe.steps_per_round)
    return recipe.learning_rate * min((step + 1) / _WARM_UP_STEPS, 1, left / 0.85)


@torch.no_grad()
def _muon_step(kernels: list[torch.nn.Parameter], momenta: list[Tensor], rate: float) -> None:
    """Muon (Jordan et al. 2024): step along the nearest orthogonal matrix to the momentum.

    `torch.optim.Muon` takes no convolution kernels, and works in bfloat16, which most CPUs lack.
    """
    a, b, c = _NEWTON_SCHULZ
    for kernel, momentum in zip(kernels, momenta, strict=True):
        assert kernel.grad is not None
        momentum.lerp_(kernel.grad, 1 - _MOMENTUM)
        update = kernel.grad.lerp(momentum, _MOMENTUM).flatten(1)
        is_tall = update.shape[0] > update.shape[1]
        x = (update.T if is_tall else update) / (update.norm() + 1e-12)
        for _ in range(5):
            gram = x @ x.T
            x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
        kernel.mul_(1 - rate * _DECAY).sub_(
            (x.T if is_tall else x).reshape(kernel.shape), alpha=rate
        )
