"""The HTML templates, which escape all text."""

from functools import cache

import jinja2
from markupsafe import Markup

from hullslam._report import inputs, wording
from hullslam._report.ranking import Ranking
from hullslam._report.summary import MAX_CHECKS
from hullslam._util.text import printable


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
    found.globals |= {"wording": wording, "inputs": inputs}
    return found


def notebook_summary(ranking: Ranking) -> str:
    return templates().get_template("notebook.html").render(ranking=ranking, most_checks=MAX_CHECKS)
