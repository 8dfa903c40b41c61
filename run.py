"""Runs tenrater from this folder, in an environment that it makes on first use.

python run.py demo      the station with sample photos and a simulated scale
python run.py test      every test; further arguments go to pytest
python run.py lint      ruff, mypy and import-linter
python run.py ...       anything else goes to `tenrater`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
LINTERS = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]


def install(target: str) -> None:
    """Install `target` unless the environment already holds it for these requirements."""
    requirements = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    digest = hashlib.sha256(b"".join(requirements) + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    if stamp.exists() and stamp.read_text() in (digest + target, digest + ".[dev]"):
        return
    print("Installing into .venv. This needs the internet, once.", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--prefer-binary", "--editable", target]
    # A Python newer than the tested versions may have no wheels for them.
    for pins in (["--constraint", "constraints.txt", "--only-binary", "numpy,scipy"], []):
        if subprocess.call(pip + pins, cwd=ROOT, stdout=sys.stderr) == 0:
            stamp.write_text(digest + target)
            return
    sys.exit("The installation failed; pip's reason is above. Check the network and run again.")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("tenrater needs Python 3.11 or later. Get it from python.org.")
    command = arguments[0] if arguments else ""
    install(".[dev]" if command in ("test", "lint") else ".")
    if command == "test":
        pytest = [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal"]
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT)
    if command == "lint":
        return max(subprocess.call([PROGRAMS / tool, *rest], cwd=ROOT) for tool, *rest in LINTERS)
    tenrater = [str(PROGRAMS / "tenrater"), *arguments]
    if os.name != "nt":
        os.execv(tenrater[0], tenrater)  # So that signals reach the station itself.
    return subprocess.call(tenrater)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
