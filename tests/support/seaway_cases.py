"""Ships, seas and files for the tests of the seaway."""

import math

import numpy as np

from hullslam._backend.seaway import Hull

GRAVITY, KNOT = 9.80665, 1852 / 3600

# The sections of the S175 container ship, from the example of pyscores2.
S175 = {
    "x": [8.75 * station for station in range(21)],
    "breadth": [
        1.7, 6.855, 12.138, 16.649, 20.145, 22.595, 24.209, 25.068, 25.355, 25.4, 25.4, 25.375, 25.039, 23.926,
        21.922, 19.055, 15.469, 11.542, 7.602, 4.233, 1.361,
    ],
    "draught": [
        0.24, 3.057, 9.314, 9.494, 9.49, 9.477, 9.457, 9.431, 9.407, 9.381, 9.364, 9.373, 9.393, 9.413, 9.439,
        9.463, 9.476, 9.486, 9.496, 9.5, 9.25,
    ],
    "area": [
        0.307, 12.339, 44.919, 83.043, 118.796, 152.297, 181.397, 204.268, 220.281, 228.963, 231.63, 229.053,
        218.91, 199.24, 172.444, 141.542, 109.193, 78.965, 53.647, 31.8, 8.493,
    ],
}  # fmt: skip

# The S175 at 10 kn in head seas, computed by ShipX, from cybergalactic/MSS (MIT licence), in ShipX's conventions: the
# frequency (rad/s), then the real and imaginary parts of the heave (m/m) and of the pitch (mrad/m).
SHIPX_FIGURES = np.array(
    [
        [0.10472, 1.0002, -0.0, 0.004, 1.142],
        [0.20944, 0.996, -0.0027, 0.104, 4.626],
        [0.25133, 0.9885, -0.0051, 0.269, 6.711],
        [0.31416, 0.9643, -0.0099, 0.859, 10.561],
        [0.33069, 0.9544, -0.0111, 1.122, 11.704],
        [0.34907, 0.9415, -0.0123, 1.49, 13.025],
        [0.3696, 0.9244, -0.0131, 2.011, 14.554],
        [0.3927, 0.9018, -0.0133, 2.769, 16.312],
        [0.40537, 0.8878, -0.0128, 3.276, 17.28],
        [0.41888, 0.8718, -0.0118, 3.899, 18.305],
        [0.43332, 0.8535, -0.0101, 4.667, 19.375],
        [0.4488, 0.8329, -0.0072, 5.626, 20.472],
        [0.46542, 0.81, -0.0031, 6.83, 21.561],
        [0.48332, 0.7852, 0.0024, 8.352, 22.576],
        [0.50265, 0.7598, 0.0092, 10.284, 23.401],
        [0.5236, 0.7364, 0.0157, 12.732, 23.828],
        [0.54636, 0.7184, 0.0157, 15.792, 23.483],
        [0.5712, 0.7071, -0.0064, 19.399, 21.7],
        [0.5984, 0.6806, -0.0827, 22.933, 17.445],
        [0.62832, 0.5467, -0.2134, 24.314, 9.873],
        [0.66139, 0.2539, -0.2136, 20.197, 0.953],
        [0.69813, 0.0884, 0.0043, 11.047, -3.793],
        [0.7392, 0.1266, 0.1334, 2.732, -2.606],
        [0.7854, 0.1534, 0.1145, -1.259, 0.653],
        [0.83776, 0.1139, 0.0573, -1.843, 2.592],
        [0.8976, 0.0501, 0.0171, -1.005, 2.42],
        [0.96664, 0.0042, 0.0019, -0.193, 0.981],
        [1.0472, -0.0065, 0.0003, 0.004, -0.18],
        [1.1424, 0.001, -0.0005, -0.053, -0.143],
        [1.25664, -0.0001, -0.0003, 0.048, 0.093],
        [1.39626, 0.0002, 0.0003, -0.033, -0.047],
        [1.5708, -0.0004, -0.0, 0.014, -0.002],
    ]
)
SHIPX_SPEED, SHIPX_AFT_OF_MIDSHIPS = 5.144444, 2.54748
SHIPX_X = 87.5 - SHIPX_AFT_OF_MIDSHIPS


def shipx_text():
    """The figures above as a `.re1` file, with the other four motions at zero."""
    lines = ["MOTION TRANSFER FUNCTIONS", "Run name:", "Ship name: S175", "Loading:", "", "ShipX exported data"]
    lines += ["1025 9.81", "175 25.4 9.5", f"{SHIPX_AFT_OF_MIDSHIPS} 9.55", f"1 1 {len(SHIPX_FIGURES)} 6"]
    lines += [f"{SHIPX_SPEED} 0 0 {SHIPX_AFT_OF_MIDSHIPS} 9.55", "0.00"]
    for omega, *parts in SHIPX_FIGURES:
        values = {3: parts[:2], 5: np.divide(parts[2:], 1e3)}
        lines += [f"{omega}", *("{} {:.8E} {:.8E}".format(mode, *values.get(mode, (0, 0))) for mode in range(1, 7))]
    return "\n".join(lines) + "\n"


def motion_columns(heave_factor=1, pitch_factor=1):
    """The same figures as the columns of a table in SI. The factors make the mistakes that users make."""
    omega, heave, pitch = SHIPX_FIGURES[:, 0], SHIPX_FIGURES[:, 1:3] @ [1, 1j], SHIPX_FIGURES[:, 3:] @ [-1e-3, -1e-3j]
    columns = {"speed": [SHIPX_SPEED] * len(omega), "heading": [math.pi] * len(omega), "frequency": omega / math.tau}
    for name, values in (("heave", heave * heave_factor), ("pitch", pitch * pitch_factor)):
        columns |= {name: np.abs(values), f"{name}_phase": np.angle(values)}
    return {name: list(map(float, values)) for name, values in columns.items()}


def plate(x=157.5, **keys):
    return {"length": 2.4, "breadth": 0.8, "thickness": 0.02, "origin": [x - 1.2, -0.4, 0]} | keys


def case(panel=None, load=None, criterion=None, **seaway):
    """A plate at the bow of the S175, by strip theory unless `motions` is given."""
    ship = {} if "motions" in seaway else {"stations": S175, "gyradius": 42}
    keys = {"draught": 9.5, "speeds": [SHIPX_SPEED], "shortest_period": 4, "seas": [{"height": 7, "period": 9}]}
    return {
        "material": {"grade": "AH36"},
        "analysis": {"damping": 0.02},
        "water": {"radiation_damping": False},
        "panel": panel or [plate()],
        "load": load or [{"kind": "impact", "coefficient": 10, "duration": 0.02}],
        "criterion": criterion or [{"kind": "von_mises"}],
        "seaway": {key: value for key, value in (ship | keys | seaway).items() if value is not None},
    }


def table_case(columns=None, **keys):
    return case(**{"motions": motion_columns() if columns is None else columns, "reference_x": SHIPX_X} | keys)


def hull(stations, gyradius):
    return Hull(**{name: tuple(map(float, values)) for name, values in stations.items()}, gyradius=gyradius)


def wigley(model):
    """The hull I or III of Journée (1992): 3 m long, 0.3 m wide and 0.1875 m deep, with a gyradius of 0.75 m."""
    x = np.linspace(-1, 1, 41)
    breadth = 0.3 * (1 - x**2) * (1 + 0.2 * x**2)
    area = 0.1875 * (2 / 3 * breadth + (model == "I") * 0.3 * (1 / 3 - 1 / 11) * (1 - x**2) ** 4)
    return hull({"x": 1.5 * x, "breadth": breadth, "draught": np.full_like(x, 0.1875), "area": area}, 0.75)
