"""An independent solution of Wagner's problem for a simply supported beam, in two dimensions.

It shares no method with the core: the shapes are sines, the added mass is a Chebyshev series that is summed afresh at
each step, and the falling body's speed is one more unknown of a dense system.
"""

import numpy as np

from cases import RHO, rigidity

SEA, GRAVITY = 1025.0, 9.80665
ORDERS = np.arange(1, 121)
POINTS, WEIGHTS = np.polynomial.legendre.leggauss(160)


def deflections(ends, thickness, degrees, velocity, duration, mass=None, modes=10, steps=500):
    """Returns times and the deflection at mid-span. `ends` are from the keel. A beam on one side has an image."""
    span, slope, step = ends[1] - ends[0], np.tan(np.radians(degrees)), duration / steps
    waves = np.pi * np.arange(1, modes + 1) / span
    stiffness, inertia = rigidity(thickness) * waves**4 * span / 2, RHO * thickness * span / 2
    copies = 2 if ends[0] >= 0 else 1
    orders = ORDERS[::copies]

    def on_strip(wetted):
        last, first = np.arccos(np.clip(np.array(ends) / wetted, -1, 1))
        angles = first + (last - first) * (POINTS + 1) / 2
        return angles, np.sin(np.outer(wetted * np.cos(angles) - ends[0], waves)) * WEIGHTS[:, None] * (
            last - first
        ) / 2

    def wetted_at(depth, shape, low):
        high = low + 0.05 * span + 10 * velocity * step / slope
        for _ in range(18):
            middle = (low + high) / 2
            reached = (2 * middle * slope + copies * on_strip(middle)[1].sum(axis=0) @ shape) / np.pi < depth
            low, high = (middle, high) if reached else (low, middle)
        return high

    q, rate, momentum, found = np.zeros(modes), np.zeros(modes), np.zeros(modes), []
    wetted, depth, speed, body = 0.0, 0.0, velocity, (mass or 0) * velocity
    for _ in range(steps):
        wetted = wetted_at(depth + speed * step / 2, q + rate * step / 2, wetted)
        angles, shapes = on_strip(wetted)
        moments = np.sin(np.outer(orders, angles)) @ (wetted * np.sin(angles)[:, None] * shapes)
        potential = SEA * wetted * moments[0]
        matrix = 2 * copies * SEA / np.pi * (moments.T / orders) @ moments + np.diag(inertia + step**2 * stiffness / 4)
        push = momentum - step / 2 * stiffness * q
        if mass is None:
            rate = np.linalg.solve(matrix, push + speed * potential)
        else:
            pull = step * GRAVITY * (mass - SEA * depth**2 / slope)
            whole = np.array([[mass + SEA * np.pi * wetted**2 / 2]])
            system = np.block([[matrix, -potential[:, None]], [-copies * potential[None], whole]])
            unknowns = np.linalg.solve(system, np.r_[push, body + pull / 2])
            rate, speed, body = unknowns[:-1], unknowns[-1], body + pull
        momentum, q, depth = momentum - step * stiffness * (q + step / 2 * rate), q + step * rate, depth + step * speed
        found.append(q @ np.sin(waves * span / 2))
    return step * np.arange(1, steps + 1), np.array(found)
