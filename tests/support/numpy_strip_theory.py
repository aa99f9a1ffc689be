"""Strip theory in NumPy, by other means than the core's: a check of it, and the rival in its benchmark.

A section's flow comes from wave sources inside it, not from multipoles. The ship's coefficients are written out as
Salvesen, Tuck and Faltinsen list them, and integrated by the trapezoidal rule.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import exp1

GRAVITY = 9.80665
_POINTS = 48


def contour(breadth, draught, area):
    """The corners of one side of a Lewis section, as y + iz, from the waterline to the keel."""
    mean, difference = (breadth / 2 + draught) / 2, (breadth / 2 - draught) / 2

    def excess(third):
        return np.pi / 2 * ((mean - third) ** 2 - difference**2 - 3 * third**2) - area

    # Beyond the upper bound the contour loops.
    most = (mean - abs(difference)) / 4
    third = most if excess(most) > 0 else brentq(excess, -mean / 2, most)
    turn = np.exp(1j * np.linspace(0, np.pi / 2, _POINTS + 1))
    return (mean - third) / turn + difference * turn + third * turn**3


def potential(corners, wave_number):
    """The potential of unit upward velocity at the middles of the sides, for the time factor exp(iωt)."""
    middles, normals = (corners[1:] + corners[:-1]) / 2, 1j * np.diff(corners)
    inset = 0.1 * min(corners[0].real, -corners[-1].imag)
    inside = (middles - inset * normals / abs(normals))[1::2]
    # Sources stay on their own side of the centreline, and under the water.
    inside = np.maximum(inside.real, 0) + 1j * np.minimum(inside.imag, -inset / 4)

    def sources(points):
        total = np.zeros((len(points), len(inside)), complex)
        for side in (inside, -inside.conj()):
            image = points[:, None] - side.conj()
            w = wave_number * (image.imag + 1j * abs(image.real))
            total += np.log(abs((points[:, None] - side) / image)) - 2 * (np.exp(w) * exp1(w)).real
            total += 2j * np.pi * np.exp(w.conj())
        return total

    outer, inner = sources(middles + 1e-4 * normals), sources(middles - 1e-4 * normals)
    strengths = np.linalg.lstsq((outer - inner) / 2e-4, normals.imag, rcond=1e-9)[0]
    return (outer + inner) / 2 @ strengths


def motions(hull, speeds, headings, omega, grid):
    """Heave and pitch by speed, heading and frequency. The sections are solved at the frequencies of `grid`."""
    x, breadth, area = np.array(hull.x), np.array(hull.breadth), np.array(hull.area)
    volume = np.trapezoid(area, x)
    x = x - np.trapezoid(area * x, x) / volume
    corners = np.array([contour(*section) for section in zip(breadth, hull.draught, area, strict=True)])
    middles, normals = (corners[:, 1:] + corners[:, :-1]) / 2, 2j * np.diff(corners)
    solved = np.array([[potential(section, w**2 / GRAVITY) for section in corners] for w in grid])
    found = np.zeros((len(speeds), len(headings), len(omega), 2), complex)
    for i, j, n in np.ndindex(found.shape[:3]):
        u, k, stern = speeds[i], omega[n] ** 2 / GRAVITY, x[0]
        w = omega[n] - k * u * np.cos(headings[j])
        place = np.interp(abs(w), grid, np.arange(len(grid)))
        below = min(int(place), len(grid) - 2)
        phi = solved[below] + (place - below) * (solved[below + 1] - solved[below])
        phi = phi if w > 0 else phi.conj()
        mass = -(phi * normals.imag).sum(axis=1)
        a, b = mass.real, -w * mass.imag
        (a0, a1, a2), (b0, b1, b2), (c0, c1, c2) = (
            [np.trapezoid(values * x**power, x) for power in range(3)] for values in (a, b, GRAVITY * breadth)
        )
        r, at, bt = u / w**2, a[0], b[0]
        added = [
            [volume + a0 - r * bt, -a1 - r * b0 + r * stern * bt - u * r * at],
            [
                -a1 + r * b0 + r * stern * bt,
                volume * hull.gyradius**2 + a2 + u * r * (a0 + stern * at) - r * stern**2 * bt,
            ],
        ]
        damping = [
            [b0 + u * at, -b1 + u * a0 - u * stern * at - u * r * bt],
            [-b1 - u * a0 - u * stern * at, b2 + u * r * (b0 + stern * bt) + u * stern**2 * at],
        ]
        across, decay = k * middles.real * np.sin(headings[j]), np.exp(k * middles.imag)
        wave = np.exp(-1j * k * x * np.cos(headings[j]))
        f = -GRAVITY * wave * (decay * np.cos(across) * normals.imag).sum(axis=1)
        slope = np.cos(across) * normals.imag - np.sin(headings[j]) * np.sin(across) * normals.real
        h = w * omega[n] * wave * (decay * slope * phi).sum(axis=1)
        s = u / (1j * w)
        forces = np.trapezoid(f + h, x) + s * h[0], -np.trapezoid(x * (f + h) + s * h, x) - s * stern * h[0]
        matrix = -(w**2) * np.array(added) + 1j * w * np.array(damping) + [[c0, -c1], [-c1, c2]]
        found[i, j, n] = np.linalg.solve(matrix, forces)
    return found[..., 0], found[..., 1]
