"""What a column's heading says: its name, its unit and its likely role."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from hullslam._util.errors import InputError
from hullslam._util.quantities import UNITS, parse_unit, plain, unit_size

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}|<([^<>]*)>")
_DATUM = re.compile(r"(?i)(.+?)[ ,_]*\(?(a|abs|absolute|g|gauge|gage|rel|relative|ü)\.?\)?")
_FOREIGN = re.compile(r"(?i)[mμk]?v|volts?|mv/v|m?a|°[cf]|k|%|g|m/s2|m2/s2|counts?|bits?|pc|με|μm/m|m?l|kg|t|k?w|k?j")
_NO_UNIT = ("", "-", "1", "--")
_TIME = re.compile(
    r"\b(time|times|timestamp|zeit|temps|tiempo|tempo|tid|tijd|aika|czas|elapsed|seconds|x value|время)\b"
    r"|^t( ?\d+)?$|时间|時間|시간|^(flow|sim|run|solution|physical)time"
)
_NOT_TIME = re.compile(r"\b(time ?steps?|delta|dt|increment|cpu|wall|interval|zeitschritt|iters)\b")
_COUNTER = re.compile(
    r"((time ?)?steps?|iter(ations?)?|samples?|rows?|frames?|scans?|records?|(data )?point|sequence|seq|readings?)"
    r"( ?(no|nr|num|number|index|idx|id|count|counter))?"
    r"|index|idx|part|no|nr|n|i|id|count(er)?|increment|cycle|unnamed 0|number|nummer|messpunkt|lfd nr"
)
_POSITION = re.compile(r"\b(position|distance|coordinates?|coords?|arc length|girth|chord)\b|^(depth|height|radius)$")
_IMPULSE = re.compile(r"\bimpulse?\b(?! (pressure|p\b|test|load|gauge|sensor))|\btime integral")
_FORCE = re.compile(r"\bforces?\b|\bkraft\b|area(normal)?integrate|\b(surface|area) integral|^integral\b")
_CLOCK_FORMAT = re.compile(r"(?i).*\b(h+:m+|m+:s+)\b.*")
_PRESSURE = re.compile(
    r"\bpress|pressure|druck|pression|presi[oó]n|tryc?k|давлен|压力|圧力|압력|\bp ?\d*\b|^probe \d|^c?por\b"
)
_PLACE = r"(?:pos|position|coords?|coordinates?|centroid|cent(?:er|re)|points?)"
_AXIS = re.compile(rf"(?:{_PLACE} ?)?([xyz])(?: ?{_PLACE})?|{_PLACE} ([012])")
_MAX_CHARACTERS = 300


def words(text: str) -> str:
    """The text in lower case, with single spaces in place of punctuation."""
    return " ".join(re.findall(r"[^\W_]+", plain(text).casefold()))


@lru_cache(maxsize=4096)
def size_of(unit: str, quantity: str) -> float | None:
    """A file's unit in SI. A pressure may be marked as gauge or absolute."""
    datum = _DATUM.fullmatch(unit) if quantity == "pressure" else None
    for text in (unit, datum[1]) if datum else (unit,):
        if (size := unit_size(text, quantity)) is not None:
            return size
        if re.match(r"[x×*]? ?\d", text):
            try:
                return parse_unit(text, quantity)
            except InputError:
                continue
    return None


def is_unit(text: str) -> bool:
    """Whether the text is a unit of anything that a logger or a solver writes."""
    return 0 < len(text) < 30 and (
        _FOREIGN.fullmatch(text.replace("^", "")) is not None or any(size_of(text, quantity) for quantity in UNITS)
    )


def unwrapped(cell: str) -> str:
    """A cell of a units row without its brackets; empty if it says that there is no unit."""
    cell = plain(cell[:_MAX_CHARACTERS])
    if match := _BRACKETS.fullmatch(cell):
        cell = match[0][1:-1].strip()
    return "" if cell in _NO_UNIT else cell.removeprefix("in ")


@dataclass(frozen=True)
class Column:
    heading: str = ""
    below: str = ""
    """The column's cell in a row of units."""
    group: str = ""
    """A heading that stands over several columns, or the group that holds a channel."""

    @property
    def full_heading(self) -> str:
        return f"{self.group}/{self.heading}" if self.group and self.heading else self.heading

    @cached_property
    def _text(self) -> str:
        return plain(self.heading[:_MAX_CHARACTERS])

    @cached_property
    def _bracketed(self) -> list[str]:
        return [unwrapped(match[0]) for match in _BRACKETS.finditer(self._text)]

    @cached_property
    def name(self) -> str:
        """The heading less any unit in brackets."""
        return plain(_BRACKETS.sub(lambda m: "" if is_unit(unwrapped(m[0]) or "m") else m[0], self._text))

    @cached_property
    def stem(self) -> str:
        """The words of the heading outside all brackets."""
        return words(_BRACKETS.sub(" ", self._text))

    @property
    def _is_scaled(self) -> bool:
        """In "p x 1000 (Pa)" the factor may multiply the pressure or the unit."""
        return re.search(r"(\bx|[×*/]) ?(10\^|1[eE][-+]?\d|100+\b)", _BRACKETS.sub(" ", self._text)) is not None

    @cached_property
    def units(self) -> list[str]:
        """The known units in brackets and in the row of units. A bracket may hold more, as in "(keel, kPa)"."""
        found: list[str] = []
        if self._is_scaled:
            return found
        for text in [*self._bracketed, self.below]:
            if _CLOCK_FORMAT.fullmatch(text):
                continue
            parts = [text] if is_unit(text) else [part for part in re.split(r"[,;:] ?| in ", text) if is_unit(part)]
            found += parts[-1:]
        # Most single letters are labels, as in "p(t)", "gauge (A)" or "frame 3 (S)".
        letters = "smMVv%°" + ("ShH" if _TIME.search(self.stem) else "")
        return [unit for unit in found if len(unit) > 1 or unit in letters]

    @property
    def remark(self) -> str:
        """What stands where a unit would, if it is no known unit."""
        if self._is_scaled:
            return self._text
        return "" if self.units else next((text for text in (self.below, *self._bracketed[::-1]) if text), "")

    def endings(self) -> Iterator[tuple[str, str]]:
        """Each way to read the heading as a name and then a unit, as in "p_kPa", "t / ms" or "time in s"."""
        text = plain(_BRACKETS.sub(" ", self._text))
        for cut in re.finditer(r"[ _]in[ _]|[ _/,:.-]+|(?<=[a-z]{2})(?=[A-Z])", text):
            unit = re.sub(r"(?i)_per_", "/", text[cut.end() :])
            if cut.start() and 0 < len(unit) < 30:
                for spelling in dict.fromkeys([unit.replace("_", "/"), unit.replace("_", " ")]):
                    yield text[: cut.start()], spelling

    def ending(self, quantity: str) -> tuple[str, str] | None:
        """The name and the unit, if the heading ends with a bare unit of `quantity` or is one."""
        # In "gauge 2 kPa" the number belongs to the name.
        ways = [("", self._text), *self.endings()]
        return next((way for way in ways if not way[1][:1].isdigit() and size_of(way[1], quantity)), None)

    def has_unit_of(self, quantity: str) -> bool:
        return any(size_of(unit, quantity) for unit in self.units)

    @cached_property
    def is_counter(self) -> bool:
        # STAR-CCM+ writes "Iteration: Iteration" and "keel Monitor: Iteration".
        name = Column(self._text.rpartition(": ")[2]).stem if ": " in self._text else self.stem
        return not self.units and (self._text == "#" or _COUNTER.fullmatch(name) is not None)

    @cached_property
    def is_position(self) -> bool:
        """Whether the name says that the column is a position. A bare "x" does not, since graphs use it too."""
        is_named = _POSITION.search(self.stem) is not None or (self.axis is not None and self.stem not in ("x", "y"))
        return is_named and not self.is_time and not self.is_pressure

    @cached_property
    def other_quantity(self) -> str:
        """What the column holds, if that could be mistaken for a pressure: "an impulse", "a force" or "a rate"."""
        if self.has_unit_of("pressure"):
            return ""
        for text in (self.below, *self._bracketed, *(unit for _, unit in self.endings())):
            product = re.fullmatch(r"([A-Za-z]{2,4})([ ·⋅*./-]*?)([mμu]?s|sec|m\^?2)", text)
            if product and size_of(product[1], "pressure") and not is_unit(text):
                return "a rate" if "/" in product[2] else "a force" if "2" in product[3] else "an impulse"
        name = self.stem if _FORCE.search(self.stem) or _IMPULSE.search(self.stem) else Column(self.group).stem
        if _IMPULSE.search(name):
            return "an impulse"
        return "a force" if _FORCE.search(name) or self._text.startswith(("sum(", "sumMag(")) else ""

    @property
    def is_solver_statistic(self) -> bool:
        """Whether the column describes the solver's steps, as "delta-time" does."""
        return _NOT_TIME.search(self.stem) is not None

    @cached_property
    def is_time(self) -> bool:
        if self.is_solver_statistic or (self.units and not self.has_unit_of("time")):
            return False
        ending = self.ending("time")
        if self.other_quantity:
            return False
        bare = ending is not None and (_TIME.search(words(ending[0])) or (not ending[0] and len(ending[1]) > 1))
        return bool(self.units or bare or _TIME.search(self.stem))

    @property
    def is_clearly_time(self) -> bool:
        """Whether the name leaves no doubt. "T" may be a temperature, and "delay (ms)" another duration."""
        return self.is_time and bool(_TIME.search(self.stem)) and bool(self.units or len(self.stem) > 3)

    @property
    def axis(self) -> int | None:
        """The axis of a column of coordinates: 0 for x, 1 for y and 2 for z."""
        ending = self.ending("length")
        for text in (self.name, ending[0] if ending else ""):
            if match := _AXIS.fullmatch(words(text)):
                return "x0y1z2".index(match[1] or match[2]) // 2
        return None

    @cached_property
    def is_pressure(self) -> bool:
        if self.units or self.is_time or self.other_quantity:
            return self.has_unit_of("pressure")
        return bool(self.ending("pressure") or _PRESSURE.search(words(self._text)))

    @property
    def is_absolute(self) -> bool:
        marked = (_DATUM.fullmatch(unit) for unit in self.units if unit_size(unit, "pressure") is None)
        return any(m and m[2][0] in "aA" and size_of(m[1], "pressure") for m in marked) or bool(
            re.search(r"\b(abs|absolute?|psia|bara)\b|pa a$|bar a$", words(f"{self._text} {self.below}"))
        )
