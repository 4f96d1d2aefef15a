"""Compiles the kernels into the wheel. If that fails, swellkit installs without them."""

import runpy
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

KERNELS = runpy.run_path(str(Path(__file__).parent / "toolkit/swellkit/_kernels/_build.py"))


class Kernels(BuildHookInterface):
    def dependencies(self) -> list[str]:
        needs_zig = KERNELS["wanted"]() and KERNELS["compiler"]() == KERNELS["ZIG"]
        return ["ziglang>=0.13,<0.18"] if needs_zig else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not KERNELS["wanted"]():
            return
        try:
            libraries = KERNELS["build"]()
        except (OSError, subprocess.CalledProcessError) as error:
            self.app.display_warning(f"The kernels are left out, so some jobs are slower: {error}")
            return
        if version == "editable":
            return
        # They are plain C, so one wheel serves every version of Python.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        build_data["force_include"] |= {
            str(file): f"swellkit/_kernels/{file.name}" for file in libraries
        }
