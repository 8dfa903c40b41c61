"""The Python names that docs/commands.md calls stable."""

import dataclasses
import enum
import importlib
import inspect
import re

# What a program may catch an error as, or use a member as.
_BASES = (Exception, ValueError, RuntimeError, str, enum.Enum)


def documented(manual):
    """The names in the table under "From Python", such as `rules.rate`."""
    rows = re.findall(r"^\| `(\w+)` \| (.*) \|$", manual.partition("## From Python")[2], re.M)
    return [
        f"{package}.{name}" for package, names in rows for name in re.findall(r"`(\w+)`", names)
    ]


def _found(names):
    for name in names:
        package, _, attribute = name.partition(".")
        if hasattr(module := importlib.import_module(package), attribute):
            yield name, getattr(module, attribute)


def contents(names):
    return {name: sorted(_contents(thing)) for name, thing in _found(names)}


def _contents(thing):
    if not callable(thing):
        yield f"is a {type(thing).__name__}"
        yield from (f"holds {item}" for item in thing)
    elif not inspect.isclass(thing):
        yield "is a function"
    else:
        yield from (f"subclass of {base.__name__}" for base in thing.__mro__[1:] if base in _BASES)
        if issubclass(thing, enum.Enum):
            yield from (f"member {name} = {m.value}" for name, m in thing.__members__.items())
        if dataclasses.is_dataclass(thing):
            yield from (f"field {field.name}" for field in dataclasses.fields(thing))
            public = (name for name in dir(thing) if not name.startswith("_"))
            yield from (f"property {n}" for n in public if isinstance(getattr(thing, n), property))


def signatures(names):
    """Of each function, and of each dataclass with its public methods."""
    calls = {}
    for name, thing in _found(names):
        if dataclasses.is_dataclass(thing):
            methods = inspect.getmembers(thing, inspect.isroutine)
            calls |= {f"{name}.{key}": each for key, each in methods if not key.startswith("_")}
        if dataclasses.is_dataclass(thing) or (callable(thing) and not inspect.isclass(thing)):
            calls[name] = thing
    return {name: dict(_parameters(call)) for name, call in calls.items()}


def _parameters(call):
    for place, each in enumerate(inspect.signature(call).parameters.values(), 1):
        found = {}
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            found["place"] = place
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            found["keyword"] = True
        if each.default is not each.empty:
            found["default"] = repr(each.default)
        elif found:
            found["required"] = True
        yield each.name, found
