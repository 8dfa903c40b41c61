"""Trains an estimator on simulated lines alone, and writes its weights. It needs PyTorch.

python -m vision.simulator.train edge
python -m vision.simulator.train tube
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch

from calibration.arrays import Floats
from vision.simulator.chance import Chance
from vision.simulator.examples import edge_examples, tube_examples
from vision.trace import network
from vision.trace.network import CELL_PLACES, SAMPLES, Lines, Tensor, outputs

Examples = Callable[[Chance], tuple[Lines, Floats]]
EXAMPLES: dict[str, Examples] = {"edge": edge_examples, "tube": tube_examples}
STEPS = {"edge": 16_000, "tube": 22_000}
_BATCH = 384
# Simulating a line costs more than learning from it, so each is drawn several times from a pool.
_POOL_BATCHES, _USES = 400, 7
_FINE, _MIDDLE, _COARSE, _SUMMARY = 32, 48, 64, 128
_LEARNING_RATE = 0.006


def layer_sizes(edges: int) -> dict[str, tuple[int, int]]:
    sizes = {
        "setting": (11, 32),
        "stem": (3 * 2 * 7, _FINE),
        "stem.setting": (32, _FINE),
        "halve": (2 * _FINE, _MIDDLE),
        "quarter": (2 * _MIDDLE, _COARSE),
        "summary": (12 * _COARSE, _SUMMARY),
        "summary.setting": (32, _SUMMARY),
        "thought": (_SUMMARY, _SUMMARY),
        "spread": (_SUMMARY, 12 * _COARSE),
        "double": (_COARSE, 2 * _MIDDLE),
        "redouble": (_MIDDLE, 2 * _FINE),
        "edges": (_FINE, 3 * edges),
        "none": (_SUMMARY, edges),
    }
    for level, width in (("fine", _FINE), ("middle", _MIDDLE), ("coarse", _COARSE)):
        for name in (level, f"{level}.up"):
            sizes |= {name: (3 * width, width), f"{name}.mix": (width, width)}
    return sizes


def first_weights(edges: int) -> dict[str, Tensor]:
    weights = {}
    for name, (inputs, results) in layer_sizes(edges).items():
        size = 0.1 if name in ("edges", "none") else 0.8
        weights[name] = torch.randn(inputs, results) * size / inputs**0.5
        weights[f"{name}.bias"] = torch.zeros(results)
    return weights


def surprise(cells: Tensor, none: Tensor, truth: Tensor) -> Tensor:
    """The mean negative log likelihood of the true places."""
    odds, shifts, log_scales = cells.float().unbind(-1)
    chances = torch.cat([odds, none.float()[:, None]], dim=1).log_softmax(dim=1)
    log_scales = log_scales.clamp(-4, 2)
    misses = (torch.from_numpy(CELL_PLACES)[:, None] + shifts - truth[:, None]).abs()
    densities = (chances[:, :-1] - misses / log_scales.exp() - log_scales).logsumexp(dim=1)
    return -torch.where(truth.abs() < SAMPLES / 2, densities, chances[:, -1]).mean()


def _batch(examples: Examples, random: np.random.Generator) -> list[Tensor]:
    lines, truth = examples(Chance(random, _BATCH))
    return [torch.from_numpy(each.astype(np.float32)) for each in (*lines.inputs(), truth)]


def _optimisers(weights: dict[str, Tensor]) -> list[torch.optim.Optimizer]:
    inner = {name for name, each in weights.items() if each.ndim == 2 and min(each.shape) > 11}
    return [
        torch.optim.Muon(
            [each for name, each in weights.items() if name in inner],
            weight_decay=0.02,
            ns_steps=4,
            adjust_lr_fn="match_rms_adamw",
        ),
        torch.optim.AdamW([each for name, each in weights.items() if name not in inner]),
    ]


def trained(examples: Examples, seed: int, steps: int, start: Path | None) -> dict[str, Floats]:
    """From the weights in the file `start` at half the learning rate, or else from random ones."""
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    pool = [_batch(examples, random) for _ in range(min(_POOL_BATCHES, steps) // 6)]
    weights, rate = first_weights(pool[0][2].shape[1]), _LEARNING_RATE
    if start:
        weights = {name: torch.from_numpy(each).float() for name, each in np.load(start).items()}
        rate /= 2
    weights = {name: each.requires_grad_() for name, each in weights.items()}
    optimisers, losses = _optimisers(weights), []
    for step in range(steps):
        if fresh := step % _USES == 0:
            pool = [*pool[-_POOL_BATCHES:], _batch(examples, random)]
        each, whole, truth = pool[-1 if fresh else random.integers(len(pool))]
        short = {name: weight.bfloat16() for name, weight in weights.items()}  # It is much faster.
        loss = surprise(*outputs(short, each.bfloat16(), whole.bfloat16(), torch), truth)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(weights.values(), 1)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min((step + 1) / 200, 1 - step / steps)
            optimiser.step()
            optimiser.zero_grad()
        losses += [loss.item()] * fresh
        if step % 1000 == 999:
            print(
                f"Step {step + 1}: the loss on new lines is {np.mean(losses[-200:]):.3f}.",
                flush=True,
            )
    return {name: each.detach().numpy().astype(np.float16) for name, each in weights.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("estimator", choices=EXAMPLES)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int)
    parser.add_argument("--folder", type=Path, default=Path(network.__file__).parent / "weights")
    parser.add_argument("--start", type=Path, help="Weights to go on from.")
    given = parser.parse_args()
    torch.set_num_threads(1)
    weights = trained(
        EXAMPLES[given.estimator], given.seed, given.steps or STEPS[given.estimator], given.start
    )
    np.savez_compressed(given.folder / f"{given.estimator}.npz", allow_pickle=False, **weights)


if __name__ == "__main__":
    main()
