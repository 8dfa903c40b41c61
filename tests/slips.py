"""Sound boats from the renderer's shapes, and one typing slip in each.

`python -m tests.slips SEED BOATS` prints how many slips of each kind are caught.
"""

import copy
import random
import sys
from collections import Counter
from functools import cache
from itertools import count

import numpy as np

from rules import RuleError, rate
from station.trials.render.shapes import SparShape
from station.trials.samples import cases
from tests.three_rigs import certified

KINDS = ("lost", "changed", "swapped", "cut short")


@cache
def sound_boat(seed):
    """Two sails and three spars as the renderer draws them, on the waterline that they allow."""
    dice = random.Random(seed)
    shapes = (cases._sail_shape(np.random.default_rng([seed, n])) for n in count())
    main = next(shape for shape in shapes if 1990 <= round(shape.luff) <= 2200)
    jib = next(shape for shape in shapes if shape.luff < main.luff)
    sails = [certified("mainsail", main), certified("jib", jib)]
    spars = [certified("mast", _spar(dice, main.luff + dice.uniform(40, 200)), kind="mast")]
    for name, sail in zip(("main boom", "jib boom"), sails, strict=True):
        shape = _spar(dice, sail["c"][0] + dice.uniform(5, 60))
        boom = certified(name, shape, kind="boom", extends=sail["name"])
        if len(shape.sections) == 2:  # An even taper goes by J.3.
            ends = [round(width) for _at, width in shape.sections]
            boom = {key: boom[key] for key in ("name", "kind", "extends")}
            boom |= {"length_mm": round(shape.length), "ends": ends}
        spars.append(boom)
    boat = {"rule": "10r-2018", "waterline_mm": 1200, "sails": sails, "spars": spars}
    boat |= {"weight_kg": round(dice.uniform(4.5, 7.5), 2), "draught_mm": dice.randint(600, 700)}
    longest = rate(boat).values["longest_waterline_mm"]
    return boat | {"waterline_mm": min(longest - dice.randint(0, 8), 1600)}


def _spar(dice, length):
    drawn = cases.spar(dice.randrange(10**6)).subject.shape
    return SparShape(tuple((at * length / drawn.length, width) for at, width in drawn.sections))


def with_a_slip(boat, kind, dice):
    """The boat, and which figure slipped. Any of its lengths that can so slip is as likely as another."""
    boat = copy.deepcopy(boat)
    parts = [*boat["sails"], *boat["spars"]]
    lists = [(part, key) for part in parts for key in ("c", "h", "m", "ends") if key in part]
    if kind == "cut short":
        part, key = dice.choice([each for each in lists if len(each[0][each[1]]) > 1])
        part[key] = part[key][: dice.randrange(1, len(part[key]))]
        return boat, _called(part, key)
    places = [
        (part[key], n, _called(part, key)) for part, key in lists for n in range(len(part[key]))
    ]
    singles = ("E", "luff_mm", "length_mm", "waterline_mm", "draught_mm")
    places += [(p, key, _called(p, key)) for p in (boat, *parts) for key in singles if key in p]
    holder, key, called = dice.choice([p for p in places if _slips(p[0][p[1]], kind)])
    holder[key] = dice.choice(_slips(holder[key], kind))
    return boat, called


def _called(part, key):
    return f"{part.get('kind', 'sail' if 'c' in part else 'hull')} {key}"


def _slips(value, kind):
    digits = str(value)
    spots = range(len(digits))
    typed = {
        "lost": [digits[:n] + digits[n + 1 :] for n in spots],
        "changed": [f"{digits[:n]}{d}{digits[n + 1 :]}" for n in spots for d in range(10)],
        "swapped": [digits[:n] + digits[n + 1] + digits[n] + digits[n + 2 :] for n in spots[:-1]],
    }[kind]
    return [int(each) for each in typed if each and abs(int(each) - value) >= 10]


def is_caught(boat):
    """By a doubt or a refusal alone. A failed check does not count."""
    try:
        return bool(rate(boat).doubts)
    except RuleError:
        return True


def trial(seed, boats, rounds=5):
    """For each slip: its kind, its figure, and whether it was caught."""
    dice = random.Random(seed)
    for boat in map(sound_boat, range(seed, seed + boats)):
        for kind in KINDS * rounds:
            slipped, figure = with_a_slip(boat, kind, dice)
            yield kind, figure, is_caught(slipped)


if __name__ == "__main__":
    first, boats = map(int, sys.argv[1:])
    results = list(trial(first, boats))
    print(
        "Sound boats in doubt:", sum(is_caught(sound_boat(n)) for n in range(first, first + boats))
    )
    print(f"Caught: {sum(caught for *_slip, caught in results)} of {len(results)}")
    print(
        "Missed, by kind:", dict(Counter(kind for kind, _figure, caught in results if not caught))
    )
    print("Missed, by figure:", dict(Counter(f for _kind, f, caught in results if not caught)))
