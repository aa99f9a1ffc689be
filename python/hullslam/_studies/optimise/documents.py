"""An optimisation as a report and as a workbook."""

from collections.abc import Mapping
from functools import partial
from itertools import islice

import polars as pl

from hullslam._case.case import Case
from hullslam._io.atomic import write_markup
from hullslam._io.fork import fork_safe_if_possible
from hullslam._report import check_text, section_drawing, templating
from hullslam._report.heading import Heading, heading
from hullslam._report.tables import Column, Table, methods_table, warnings_table
from hullslam._report.workbook import write_workbook
from hullslam._results.kinds import describe_kinds
from hullslam._studies.optimise.panel_search import Optimum
from hullslam._studies.optimise.table import mass_per_area, optimum_table
from hullslam._util.paths import Place

Optima = Mapping[str, Optimum]
_MAX_DRAWN = 12
_PANEL = Column("panel", "Panel")


def _heading(case: Case) -> Heading:
    return heading("The lightest structure", case.model_dump(include={"title", "report"}))


def _designs(case: Case, optima: Optima) -> Table:
    titles = {name: check_text.title_of(name, kind) for name, kind in describe_kinds(case.criterion).items()}
    rows = optimum_table(optima).with_columns(pl.col("criterion").replace(titles))
    members = [
        column
        for prefix, words in (("", "Longitudinals"), ("frame_", "Frames"))
        if rows[f"{prefix}count"].sum()
        for column in (
            Column(f"{prefix}count", words),
            Column(f"{prefix}spacing", "Spacing" if not prefix else "Frame spacing", "mm", 0),
            Column(f"{prefix}profile", "Profile" if not prefix else "Frame profile"),
        )
    ]
    columns = [
        _PANEL,
        Column("rank", "Rank", decimals=0),
        Column("mass_per_area", "Mass per area", "kg/m²", 1),
        Column("mass", "Mass", "kg", 0),
        Column("thickness", "Plating", "mm", 1),
        *members,
        Column("grade", "Grade"),
        Column("utilisation", "Utilisation", decimals=3),
        Column("criterion", "Governing check"),
    ]
    return Table("Designs", rows, columns, "Each design has passed a full run. Masses are as built, before corrosion.")


def _searches(optima: Optima) -> Table:
    rows = [
        (name, mass_per_area(found.present), best and mass_per_area(best), found.designs, found.runs, found.note)
        for name, found in optima.items()
        for best in [found.winners[0].geometry if found.winners else None]
    ]
    schema = {"panel": str, "present": float, "lightest": float, "designs": int, "runs": int, "note": str}
    columns = [
        _PANEL,
        Column("present", "As given", "kg/m²", 1),
        Column("lightest", "Lightest", "kg/m²", 1),
        Column("designs", "Designs", decimals=0),
        Column("runs", "Runs", decimals=0),
        Column("note", "Note"),
    ]
    note = "Lighter designs that were not run were ruled out by lower bounds on their utilisation."
    return Table("Panels", pl.DataFrame(rows, schema, orient="row"), columns, note)


def _warnings(optima: Optima) -> Table:
    rows = [
        (name, rank, *warning)
        for name, optimum in optima.items()
        for rank, design in enumerate(optimum.winners, 1)
        for warning in design.trial.warnings
    ]
    frame = pl.DataFrame(rows, {"panel": str, "rank": int, "code": str, "message": str}, orient="row")
    return warnings_table(frame, [_PANEL, Column("rank", "Rank", decimals=0)])


def _tables(case: Case, optima: Optima) -> list[Table]:
    return [_designs(case, optima), _searches(optima), _warnings(optima), methods_table(describe_kinds(case.criterion))]


def _verdict(optima: Optima) -> str:
    if failed := sum(not optimum.winners for optimum in optima.values()):
        return f"No design passes for {failed:,} of {len(optima):,} panels."
    mass = sum(optimum.winners[0].geometry.mass for optimum in optima.values())
    return f"Every panel has a design that passes. The lightest designs weigh {mass:,.0f} kg together."


@fork_safe_if_possible
def write_report(place: Place, case: Case, optima: Optima) -> None:
    best = ((name, optimum.winners[0]) for name, optimum in optima.items() if optimum.winners)
    units = {
        message
        for optimum in optima.values()
        for d in optimum.winners
        for code, message in d.trial.warnings
        if code == "suspicious_unit"
    }
    page = partial(
        templating.write_page,
        template="optimise.html",
        heading=_heading(case),
        passed=all(optimum.winners for optimum in optima.values()),
        sentences=[_verdict(optima), *sorted(units)[:5]],
        tables=_tables(case, optima),
        drawings={name: section_drawing.image(design.geometry) for name, design in islice(best, _MAX_DRAWN)},
    )
    write_markup(place, page)


@fork_safe_if_possible
def write_xlsx(place: Place, case: Case, optima: Optima) -> None:
    write_workbook(place, _heading(case), {"Verdict": _verdict(optima)}, _tables(case, optima))
