"""The first-order problem as the user has posed it: a hull, its water, and the waves."""

import hashlib
from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from swellkit._version import __version__
from swellkit.core._checks import positive, positive_scalar, sequence
from swellkit.core._errors import InputError
from swellkit.core._numerics._circular import wrap
from swellkit.core._types import Array
from swellkit.hull._panel._solver._sources import Sources, SourceSolver
from swellkit.hull._panel._surface import Surface, wetted_surface
from swellkit.hull._panel._waves import plane_wave, wave_vectors


@dataclass(frozen=True)
class Problem:
    """Everything that the flow depends on."""

    surface: Surface
    omega: Array
    heading: Array
    depth: float
    gravity: float
    lid: bool

    @classmethod
    def checked(
        cls, mesh: Any, omega: Any, heading: Any, depth: Any, half: bool, lid: bool, gravity: Any
    ) -> "Problem":
        depth = positive_scalar("depth", depth, infinite=True)
        gravity = positive_scalar("gravity", gravity)
        omega = np.unique(positive("omega", sequence("omega", omega)))
        heading = np.unique(wrap(sequence("heading", heading)))
        surface = wetted_surface(mesh, half=half, depth=depth)
        return cls(surface, omega, heading, depth, gravity, bool(lid))

    @cached_property
    def sources(self) -> Sources:
        return Sources.on(self.surface, lid=self.lid)

    @property
    def shape(self) -> tuple[int, int]:
        """That of one frequency's solution.

        Its rows are the six motions and then the headings. Each holds the field on the panels,
        flattened, and then the strengths of the sources.
        """
        sources = len(self.sources.sides) * self.sources.count
        return 6 + self.heading.size, 4 * self.surface.area.size + sources

    @property
    def flow_bytes(self) -> float:
        return 16.0 * self.omega.size * float(np.prod(self.shape, dtype=float))

    def solved(self, solver: SourceSolver, index: int) -> Array:
        """The solution at the frequency with this index."""
        omega, surface = self.omega[index], self.surface
        vectors = wave_vectors(omega, self.heading, self.depth, self.gravity)
        incident = 1j * self.gravity / omega * plane_wave(vectors, surface.centre, self.depth)
        inflow = np.einsum("hpx,px->hp", incident[..., 1:], surface.normal)
        normal_velocity = np.concatenate([surface.mode_normals, -inflow])
        field, strengths = solver(omega**2 / self.gravity, normal_velocity)
        if not np.isfinite(field.sum()):
            raise InputError(
                f"The flow has no solution at {omega:.4g} rad/s. Look for panels of the mesh that "
                "cross or lie on each other."
            )
        field[6:] += incident
        return np.hstack([field.reshape(len(field), -1), strengths])

    def key(self, index: int) -> str:
        """The name of that solution in a cache. It changes with anything that it depends on."""
        return f"{self._digest}-{self.omega[index]:.12e}".replace("+", "")

    def cached(self, cache: Mapping[str, Array] | None, index: int) -> Array | None:
        """That solution, if the cache holds it whole."""
        if cache is None:
            return None
        if not isinstance(cache, MutableMapping):
            raise InputError(
                f"cache must be a dict or another mapping; got {cache!r:.60}. To keep it in a "
                "folder, pass sk.io.DiskCache(folder)."
            )
        kept = cache.get(self.key(index))
        whole = kept is not None and np.shape(kept) == self.shape and np.isfinite(kept).all()
        return kept if whole else None

    @cached_property
    def _digest(self) -> str:
        digest = hashlib.sha256(repr((__version__, self.shape, self.lid)).encode())
        for values in (self.surface.corners, self.heading, [self.depth, self.gravity]):
            digest.update(np.asarray(values, float).tobytes())
        return digest.hexdigest()[:20]
