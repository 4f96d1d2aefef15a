"""Without usable libraries, swellkit runs all the same, and says so."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import swellkit as sk
from swellkit import _kernels

pytestmark = pytest.mark.skipif(not _kernels.available(), reason="the kernels are not in use")

CHECK = """
import swellkit as sk, swellkit.cli
print(sk.sea.elevation(sk.sea.regular_wave(2.0, period=8.0), dt=2.0).values.round(9) + 0.0)
swellkit.cli.main(["--version"])
"""


@pytest.mark.parametrize("change", ["none", "newer sources", "damaged library", "turned off"])
def test_only_a_library_of_these_sources_is_used(change, tmp_path):
    kernels = shutil.copytree(Path(sk.__file__).parent, tmp_path / "swellkit") / "_kernels"
    settings = os.environ | {"PYTHONPATH": str(tmp_path)}
    if change == "newer sources":
        (kernels / "fft.c").write_text("/* edited since the build */")
    elif change == "damaged library":
        for library in kernels.glob("float64-*"):
            library.write_bytes(b"cut short")
    elif change == "turned off":
        settings["SWELLKIT_KERNELS"] = "0"
    said = subprocess.check_output([sys.executable, "-c", CHECK], env=settings, text=True)
    assert said.startswith("[ 2.  0. -2.  0.]")
    assert ("Kernels: compiled" if change == "none" else "Kernels: NumPy") in said
