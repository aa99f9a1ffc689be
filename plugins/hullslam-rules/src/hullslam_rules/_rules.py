"""What the rule checks share."""

from collections.abc import Iterable
from typing import Any

import hullslam


def warn_unless_steel(response: hullslam.PanelResponse, kind: str, metal: Any) -> None:
    if not metal.is_steel:
        response.warn(
            "not_steel",
            f"{kind} is a rule for steel ships, but this metal has a modulus of {metal.youngs_modulus / 1e9:.0f} GPa "
            f"and a density of {metal.density:.0f} kg/m3, so it is no steel; use von_mises or permanent_set",
        )


def worst(checks: Iterable[hullslam.Check]) -> hullslam.Check:
    """The check with the greatest utilisation."""
    return max(checks, key=lambda check: (check.value or 0.0) / check.limit)
