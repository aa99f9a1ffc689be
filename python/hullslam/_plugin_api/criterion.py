"""The base of every criterion, what it sees and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from numpy.typing import ArrayLike

from hullslam._plugin_api.load import Load
from hullslam._structure.geometry import PanelGeometry
from hullslam._structure.material import Material, Water
from hullslam._structure.panel import Panel
from hullslam._util.arrays import Array
from hullslam._util.keys import Keys

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Check:
    """A criterion's verdict on one panel. It passes if `value` is at most `limit`."""

    value: float | None
    """None if no value could be found: the check then fails, and `details["failure"]` says why."""
    limit: float
    """The greatest value that passes."""
    x: float | None = None
    """The x at which the value occurs, in ship coordinates."""
    y: float | None = None
    """The y at which the value occurs, in ship coordinates."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Further figures in SI. They may be anything that JSON can hold."""


class PanelResponse(Protocol):
    """One panel under its loads. Everything is in SI and ship coordinates."""

    @property
    def panel(self) -> Panel:
        """The panel's keys."""

    @property
    def material(self) -> Material:
        """The metal of the plating: the panel's own, or else the case's."""

    @property
    def geometry(self) -> PanelGeometry:
        """The panel as built: each strake, plate field and stiffener, in the panel's own coordinates."""

    @property
    def water(self) -> Water:
        """The case's `[water]` table."""

    @property
    def damping(self) -> float:
        """The structural damping of the panel, as a ratio of critical."""

    @property
    def loads(self) -> tuple[Load, ...]:
        """The loads that reach the panel."""

    @property
    def envelope(self) -> "pl.DataFrame":
        """The panel's rows of the `envelope` table."""

    def worst(self, column: str = "von_mises", face: str | None = None) -> dict[str, Any] | None:
        """The envelope's row in which `column` is largest in size; None if the panel has no such face."""

    def history(self, x: float, y: float, face: str = "outer") -> "pl.DataFrame":
        """The columns of `histories` at a point, read as the envelope reads it."""

    def pressure(self, x: ArrayLike, y: ArrayLike, t: ArrayLike) -> Array:
        """The sum of the panel's loads; the arguments broadcast. At `t = -inf`, the steady loads alone."""

    def pressure_times(self, x: float, y: float) -> Array:
        """Ascending times between which the pressure at a point can be interpolated linearly.

        They cover every dynamic load from before its beginning to after its end, and hold both sides
        of each jump. With steady loads alone there is one, 0.
        """

    def peak_pressure(
        self, x: tuple[float, float] | None = None, y: tuple[float, float] | None = None
    ) -> tuple[float, float, float]:
        """The greatest size of the pressure, and its `x` and `y`: on the panel, or within these ranges of it."""

    def primary_stress(self, x: float, t: ArrayLike) -> Array:
        """The hull girder's stress in the plating. At `t = -inf`, its steady part."""

    def check_supports(self, check: Check) -> Check:
        """Returns a check that takes the stiffeners as rigid, or a failure in its place if they collapse or buckle.

        Between their first yield and their plastic collapse, it returns the check and adds a warning.
        """

    def warn(self, code: str, message: str) -> None:
        """Adds a row to `warnings`. Give the value, the bound and what to do."""


class Criterion(Keys):
    """A test of each panel. A subclass sets `kind`, declares its keys as fields and defines `check`.

    Example:
        ```python
        class SpanRatio(hullslam.Criterion):
            kind = "span_ratio"
            unit = "m"

            def check(self, response):
                return hullslam.Check(response.worst("w_max")["w_max"], response.panel.breadth / 100)
        ```
    """

    kind: ClassVar[str]
    """The name by which a case asks for the criterion."""
    unit: ClassVar[str] = ""
    """The SI unit of the value and the limit, for summaries: "Pa", "m" or "" for a ratio."""
    report_title: ClassVar[str] = ""
    """The check in words, for the report. Default: the kind."""
    report_method: ClassVar[str] = ""
    """The method or the rule's clause, for the report. Default: the first paragraph of the class's docstring."""
    report_details: ClassVar[Mapping[str, tuple[str, str]]] = {}
    """The words and the SI unit for each of the class's keys and each key of `Check.details`. No words hide it."""
    allows_yield: ClassVar[bool] = False
    """Whether the check accepts stress above yield, which the report then explains.

    Such a check is not failed when the elastic response buckles, so it should call `check_supports`.
    """

    def check(self, response: PanelResponse) -> Check:
        """Checks one panel.

        Args:
            response: The panel, its loads and its stresses.

        Returns:
            The value and its limit.
        """
        raise NotImplementedError(f"{type(self).__name__} defines no check(response)")
