"""The case's `[report]` table, which fills the title block of reports and workbooks."""

import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from hullslam._util.keys import Keys


def _as_text(value: Any) -> Any:
    """TOML reads `revision = 2` as a number and `date = 2025-03-01` as a date. Both are shown as they were typed."""
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return str(value) if is_number or isinstance(value, datetime.date) else value


_Text = Annotated[str, Field(max_length=500), BeforeValidator(_as_text, json_schema_input_type=str | float)]


class TitleBlock(Keys):
    """The text of the report's title block. It has no effect on any result."""

    project: _Text = ""
    """The ship or yard number, or the name of the project."""
    author: _Text = ""
    """The person or office that made the calculation."""
    revision: _Text = ""
    """The revision of the calculation, as in "B"."""
    date: _Text = ""
    """Default: the day of the run."""
