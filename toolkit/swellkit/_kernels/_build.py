"""Compiles the kernels. The package's build runs this file alone, without its dependencies."""

import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).parent
PRECISIONS = {"float32": "float", "float64": "double"}
MACHINE = platform.machine().lower().replace("amd64", "x86_64").replace("arm64", "aarch64")
ZIG = [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline"]

_SUFFIXES = {"linux": ".so", "darwin": ".dylib", "win32": ".dll"}
_FLAGS = shlex.split("-O3 -g0 -shared -fPIC -fvisibility=hidden -ffp-contract=fast -fno-math-errno")


def wanted() -> bool:
    """Whether the kernels are for this kind of machine, and the user has not turned them off."""
    known = sys.platform in _SUFFIXES and MACHINE in ("x86_64", "aarch64") and sys.maxsize > 2**32
    return known and os.environ.get("SWELLKIT_KERNELS") != "0"


def library_name(precision: str) -> str:
    """It holds a digest of the sources, so a library left from other sources is never loaded."""
    sources = b"".join(file.read_bytes() for file in sorted(HERE.glob("*.[ch]")))
    digest = hashlib.sha256(sources).hexdigest()[:12]
    return f"{precision}-{MACHINE}-{digest}{_SUFFIXES[sys.platform]}"


def compiler() -> list[str]:
    """The system's on Linux, if it has one. Otherwise Clang, from Zig's wheels."""
    own = shlex.split(os.environ.get("CC") or "cc")
    return own if sys.platform == "linux" and shutil.which(own[0]) else ZIG


def build(folder: Path = HERE, *, avx2: bool = MACHINE == "x86_64") -> list[Path]:
    """Compile a library for each precision into this folder, in place of any older ones."""
    sources = sorted(map(str, HERE.glob("*.c")))
    command = [*compiler(), *_FLAGS, *["-mavx2", "-mfma"] * avx2, *sources]
    libraries = [folder / library_name(precision) for precision in PRECISIONS]
    for library, real in zip(libraries, PRECISIONS.values(), strict=True):
        # It is moved into place whole, as a running notebook may have the old one loaded.
        with tempfile.TemporaryDirectory(dir=folder) as drafts:
            draft = Path(drafts) / library.name
            subprocess.run([*command, f"-DREAL={real}", "-o", draft], check=True)
            draft.replace(library)
    for older in set(folder.glob(f"float*-{MACHINE}-*{_SUFFIXES[sys.platform]}")) - {*libraries}:
        with suppress(OSError):  # Windows keeps a file that is loaded
            older.unlink()
    return libraries


if __name__ == "__main__":
    build()
