"""Install swellkit in a fresh environment outside the checkout, and run its main job there.

python .ci/check_install.py wheel sdist git
"""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def requirement(kind: str, folder: Path) -> str:
    if kind == "git":
        return f"git+{ROOT.as_uri()}"
    subprocess.run(
        [sys.executable, "-m", "build", "-q", f"--{kind}", "-o", folder, ROOT], check=True
    )
    return str(next(folder.glob("swellkit-*")))


def check(kind: str, folder: Path) -> None:
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    install = [scripts / "python", "-m", "pip", "install", "-q", "--no-compile"]
    subprocess.run([*install, requirement(kind, folder)], check=True)
    version = subprocess.check_output([scripts / "swellkit", "--version"], text=True)
    if "Kernels: compiled" not in version:
        sys.exit(f"Installed from the {kind}, it lacks its compiled kernels.")
    # The user's own kernel of the same name, which has no swellkit and cannot even start.
    kernel = folder / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Another Python", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    settings = os.environ | {"JUPYTER_PATH": str(folder / "jupyter")}
    command = [scripts / "swellkit", "run", "slow-drift", "-q", "-o", "out"]
    subprocess.run(command, cwd=folder, env=settings, check=True)
    written = sorted(path.name for path in (folder / "out").iterdir())
    if written != ["slow-drift.html", "slow-drift.ipynb", "slow-drift.nc"]:
        sys.exit(f"Installed from the {kind}, the run wrote {written}.")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["wheel"]:
        with tempfile.TemporaryDirectory() as scratch:
            check(name, Path(scratch))
