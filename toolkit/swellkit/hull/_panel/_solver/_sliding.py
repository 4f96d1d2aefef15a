"""The velocity along a panel as its mean over the panel, not its value at the centre.

Sources that are constant on each panel make the velocity along the hull ripple from edge to edge,
and the centre sits on a crest: an error of the first order in the panel size, which the squared
velocity in the drift load magnifies. The mean follows from the potential on the edges by Green's
theorem, and is free of it. Only the 1 / r of near panels ripples, whatever the frequency.
"""

import numpy as np
from scipy.spatial.distance import cdist

from swellkit.core._parallel import blocks
from swellkit.core._types import Array
from swellkit.hull._panel._solver._rankine import rankine
from swellkit.hull._panel._surface import Surface

_NEAR = 2.0  # times the sum of two panels' radii


def sliding_error(panels: Surface, sources: Surface) -> tuple[Array, Array, Array]:
    """Indices of panels and of sources, and the mean less the central velocity (3, pair)."""
    near = cdist(panels.centre, sources.centre) < _NEAR * (panels.radius[:, None] + sources.radius)
    panel, source = np.nonzero(near)
    edge = np.roll(panels.corners, -1, axis=1) - panels.corners
    points = np.concatenate([panels.centre[:, None], panels.corners + edge / 2], axis=1)
    outward = np.cross(edge, panels.normal[:, None]) / panels.area[:, None, None]
    error = np.empty((panel.size, 3))
    for block in blocks(panel.size, 2000):
        at = panel[block]
        potential, gradient = rankine(points[at], sources, source[block])
        normal, central = panels.normal[at], gradient[:, 0]
        central -= normal * np.sum(central * normal, axis=-1, keepdims=True)
        error[block] = np.einsum("ne,nex->nx", potential[:, 1:], outward[at]) - central
    return panel, source, error.T
