"""Records a release, for the tests in this folder to hold every later version against.

From this repository's root, with CHECKOUT a clean checkout of the release:

    python -m tests.released.record CHECKOUT

It writes `interface-VERSION.json`, `store-VERSION.zip`, `package-VERSION.zip` and
`register-VERSION.zip` here, and the tests find them by those names. The store holds the issued
certificates and their signed codes. A file that exists is never written again.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory


def record(checkout, scratch):
    # Imported only now, so that the station is the checkout's. The recorder stays this one.
    sys.modules["tests.released"].__path__ = [str(Path(__file__).resolve().parent)]
    sys.path.insert(0, str(checkout))
    from station import cli
    from tests.released import commands, fill, names, pages, using

    assert Path(cli.__file__).is_relative_to(checkout), f"{checkout} holds no station."
    version = using.tenrater("--version").split()[-1]
    files = [using.HERE / f"{kind}-{version}.zip" for kind in ("store", "package", "register")]
    if not any(file.exists() for file in files):
        fill.fill(scratch / "filled", *files)
    if (target := using.HERE / f"interface-{version}.json").exists():
        sys.exit(f"{target.name} is already recorded.")
    stable = names.documented((checkout / "docs/commands.md").read_text("utf-8"))
    interface = {
        "commands": commands.parameters(cli.tenrater),
        "json": commands.json_shapes(scratch),
        "names": names.contents(stable),
        "signatures": names.signatures(stable),
    }
    faults = [each["fault"] for each in interface["json"].values() if "fault" in each]
    faults += [
        f"{words} has no line in commands.LINES."
        for words, taken in interface["commands"].items()
        if "--json" in taken and words != "tenrater benchmark"
        if not any(f"tenrater {line} ".startswith(f"{words} ") for line in interface["json"])
    ]
    assert not faults, "\n".join(faults)
    using.tenrater("restore", using.FULL_STORE, "--data", scratch / "crawled")
    with pages.at_work(scratch / "crawled") as client:
        interface |= {"routes": pages.routes(client), "forms": pages.forms(client)}
    sections = (
        f' "{name}": {_text(section, 1 if name == "routes" else 2, " ")}'
        for name, section in sorted(interface.items())
    )
    target.write_text("{\n" + ",\n".join(sections) + "\n}\n", "utf-8")


def _text(value, depth, indent):
    """Sorted JSON, with a line for each item down to `depth`."""
    if not (depth and value):
        return json.dumps(value, sort_keys=True, ensure_ascii=False)
    inner = indent + " "
    if isinstance(value, list):
        lines, ends = [_text(item, 0, inner) for item in value], "[]"
    else:
        keys, ends = sorted(value), "{}"
        lines = [f"{_text(key, 0, inner)}: {_text(value[key], depth - 1, inner)}" for key in keys]
    return f"{ends[0]}\n" + ",\n".join(inner + line for line in lines) + f"\n{indent}{ends[1]}"


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        record(Path(sys.argv[1]).resolve(), Path(folder))
