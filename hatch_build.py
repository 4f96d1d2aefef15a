"""Compiles the kernels into the wheel. If that fails, swellkit installs without them."""

import runpy
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

KERNELS = runpy.run_path(str(Path(__file__).parent / "toolkit/swellkit/_kernels/_build.py"))


class Kernels(BuildHookInterface):
    def dependencies(self) -> list[str]:
        needs_zig = KERNELS["wanted"]() and KERNELS["compiler"]() == KERNELS["ZIG"]
        return ["ziglang>=0.13,<0.18"] if needs_zig else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if not KERNELS["wanted"]():
            return
        editable = version == "editable"
        try:
            libraries = KERNELS["build"](KERNELS["HERE"] if editable else Path(self.scratch.name))
        except (OSError, subprocess.CalledProcessError) as error:
            self.app.display_warning(f"The kernels are left out, so some jobs are slower: {error}")
            return
        if not editable:
            # They are plain C, so one wheel serves every version of Python.
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            build_data.update(pure_python=False, tag=f"py3-none-{platform}")
            for library in libraries:
                build_data["force_include"][str(library)] = f"swellkit/_kernels/{library.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
