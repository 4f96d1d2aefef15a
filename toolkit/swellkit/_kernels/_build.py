"""Compiles the kernels. The package's build runs this file alone, without its dependencies."""

import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
PRECISIONS = {"float32": "float", "float64": "double"}
MACHINE = platform.machine().lower().replace("amd64", "x86_64").replace("arm64", "aarch64")
ZIG = [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline"]

_SUFFIXES = {"linux": ".so", "darwin": ".dylib", "win32": ".dll"}
_FLAGS = ["-O3", "-ffp-contract=fast", "-fvisibility=hidden", "-g0"]


def wanted() -> bool:
    """Whether the kernels are for this kind of machine, and the user has not turned them off."""
    known = sys.platform in _SUFFIXES and MACHINE in ("x86_64", "aarch64") and sys.maxsize > 2**32
    return known and os.environ.get("SWELLKIT_KERNELS") != "0"


def library_path(precision: str) -> Path:
    """The name holds a digest of the sources, so a library left from other sources is not found."""
    sources = b"".join(file.read_bytes() for file in sorted(HERE.glob("*.[ch]")))
    digest = hashlib.sha256(sources).hexdigest()[:12]
    return HERE / f"{precision}-{MACHINE}-{digest}{_SUFFIXES[sys.platform]}"


def compiler() -> list[str]:
    """The system's on Linux, if it has one. Otherwise Clang, from Zig's wheels."""
    own = shlex.split(os.environ.get("CC") or "cc")
    return own if sys.platform == "linux" and shutil.which(own[0]) else ZIG


def compile_to(target: Path, precision: str, command: list[str]) -> None:
    """One library. It is moved into place whole, as a running kernel may hold the old one."""
    options = [*_FLAGS, f"-DREAL={PRECISIONS[precision]}", "-shared", "-fPIC"]
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder) / target.name
        subprocess.run([*command, *options, *sorted(HERE.glob("*.c")), "-o", draft], check=True)
        draft.replace(target)


def build() -> list[Path]:
    """The libraries for this machine, beside their sources."""
    command = compiler() + ["-mavx2", "-mfma"] * (MACHINE == "x86_64")
    targets = {precision: library_path(precision) for precision in PRECISIONS}
    for precision, target in targets.items():
        compile_to(target, precision, command)
    for stale in set(HERE.glob(f"float*-{MACHINE}-*{_SUFFIXES[sys.platform]}")) - {
        *targets.values()
    }:
        stale.unlink()
    return list(targets.values())


if __name__ == "__main__":
    build()
