"""The settings that instruments write above their numbers: the sample rate, the first time and the units."""

import re
from contextlib import suppress
from dataclasses import dataclass

from hullslam._util.arrays import Array
from hullslam._util.errors import InputError
from hullslam._util.quantities import in_si, parse, plain

RATE = r"(?:sampl(?:e|ing)|scan|acquisition|data)[ _]?(?:rate|freq(?:uency)?)|sampled at|abtast(?:rate|frequenz)|fs"
INTERVAL = (
    r"sampl(?:e|ing)[ _]?(?:interval|period)|(?:time|x|wf)[ _]?(?:increment|inc|interval)|time[ _]?step|increment"
    r"|interval|delta[ _]?[tx]|dt|tinc|tinterval|hresolution"
)
START = r"t0|x0|tstart|xorg|hoffset|wf_start_offset"
_AXIS_UNITS = {"time": r"(?:horizontal|time|x|h)[ _]?units?", "pressure": r"(?:vertical|pressure|y|v)[ _]?units?"}
_GAP = r"[\s:=,;\"]"
_VALUE = (
    rf"(?![a-z0-9])\s*(?:[(\[](?P<before>[^)\]]{{1,12}})[)\]])?{_GAP}{{1,40}}(?:ch\d:)?"
    r"(?P<number>[-+]?(?:\d{1,3}(?: \d{3})+(?![\d.])|\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)"
    rf"{_GAP}{{0,4}}(?P<after>(?:[km]?(?:hz|sa?/s|sps)|samples/s(?:ec)?|[mμun]?s(?:ec(?:onds?)?)?)\b)?"
)
_SETTING = re.compile(
    rf"(?i)\W{{0,4}}(?:{RATE}|rate|{INTERVAL}|{'|'.join(_AXIS_UNITS.values())}|(?:horizontal|vertical) \w+)"
    rf"\s*(?:[(\[][^)\]]{{1,12}}[)\]])?{_GAP}+(?:ch\d:)?(?:[-+]?[\d.]|\S{{1,7}}[\s,;]*$)"
)


@dataclass(frozen=True)
class Sampling:
    """Evenly spaced times, as a file states them."""

    step: float
    start: float = 0.0
    is_assumed: bool = False
    """Whether the file gives the figure without a unit."""

    def at(self, numbers: Array) -> Array:
        """The times of the samples with these numbers, which count from 0."""
        return self.start + in_si(numbers, self.step)


def is_setting(line: str) -> bool:
    """Whether a line gives a setting, and so neither names the columns nor is a row of numbers."""
    if not _SETTING.match(line[:200]):
        return False
    return bool(re.search(r"(?i)units?\b|[\s:=,;\"][-+]?\.?\d", line[:200]))


def _rate_in_hertz(number: str, unit: str) -> float:
    factor = {"k": 1e3, "m": 1e6}.get(unit[:1].lower(), 1.0)
    return parse(number, "frequency") * factor


def _stated(text: str, key: str, is_rate: bool) -> list[tuple[float, bool]]:
    """Each value of a key in SI, and whether it has a unit."""
    found = []
    for match in re.finditer(rf"(?i)(?<![a-z0-9])(?:{key}){_VALUE}", text):
        unit = (match["before"] or match["after"] or "").strip()
        if unit and is_rate != bool(re.fullmatch(r"(?i)[km]?(hz|sa?/s|sps)|samples/s(ec)?|1/s", unit)):
            continue
        # A number such as 20,000 could be read in two ways, and then the user is asked for the rate.
        with suppress(InputError):
            value = _rate_in_hertz(match["number"], unit) if is_rate else parse(f"{match['number']} {unit}", "time")
            found.append((value, bool(unit)))
    return found


def stated_sampling(preamble: str) -> Sampling | None:
    """The sampling that the text above the numbers states, unless its statements disagree."""
    text = "\n".join(plain(line[:300]) for line in preamble.split("\n"))
    rates = _stated(text, rf"{RATE}|(?m:^)\W{{0,4}}rate", is_rate=True)
    steps = [(1 / rate, has_unit) for rate, has_unit in rates if rate > 0] + _stated(text, INTERVAL, is_rate=False)
    sizes = [step for step, _ in steps]
    if not sizes or not 1e-15 < min(sizes) <= max(sizes) < min(1.01 * min(sizes), 1e9):
        return None
    start = next((value for value, _ in _stated(text, START, is_rate=False) if abs(value) < 1e12), 0.0)
    return Sampling(sizes[0], start, not any(has_unit for _, has_unit in steps))


def stated_units(preamble: str) -> dict[str, str]:
    """What settings such as "Horizontal Units,s" give as the units of time and of the signal."""
    found = {}
    for quantity, key in _AXIS_UNITS.items():
        if match := re.search(rf"(?im)^\W{{0,4}}{key}[ \t:=,;\"]+(?:ch\d:)?(.*)", preamble):
            units = set(re.findall(r"(?:ch\d:|CH\d:)?([^\s,;\"]+)", match[1][:300]))
            if len(units) == 1:
                found[quantity] = units.pop()
    return found
