"""The HTML templates, which escape all text."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from hullslam._report import check_text, inputs, verdict, wording
from hullslam._report.heading import Heading
from hullslam._report.ranking import Ranking
from hullslam._report.summary import MAX_CHECKS
from hullslam._util.text import printable, shortened


def _css_string(text: str) -> Markup:
    """Quotes text for a style sheet. Every character is escaped, so none can end the string or the element."""
    return Markup('"{}"').format("".join(f"\\{ord(letter):06x}" for letter in shortened(text, 90)))


@cache
def templates() -> jinja2.Environment:
    found = jinja2.Environment(
        loader=jinja2.PackageLoader("hullslam._report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(value),
    )
    found.globals |= {"wording": wording, "inputs": inputs, "verdict": verdict, "check_text": check_text}
    found.filters["css_string"] = _css_string
    return found


def write_page(path: Path, template: str, heading: Heading, **values: Any) -> None:
    """Writes a report from a template that extends `base.html`."""
    path.write_bytes(templates().get_template(template).render(heading=heading, **values).encode())


def notebook_summary(ranking: Ranking) -> str:
    return templates().get_template("notebook.html").render(ranking=ranking, most_checks=MAX_CHECKS)
