"""The tables of a seaway study in engineering units, for the report and the workbook."""

import math

import polars as pl

from hullslam._report import check_text
from hullslam._report.heading import Heading, heading
from hullslam._report.seaway import summary
from hullslam._report.tables import PASSED, Column, Table, methods_table, warnings_table
from hullslam._results.seaway import SeawayTables

_PANEL, _SPEED = Column("panel", "Panel"), Column("speed", "Speed", "kn", 1)
_HEADING, _HEIGHT = Column("heading", "Heading", "deg", 0), Column("height", "Wave height", "m")
_DESIGN = Column("design_velocity", "Design velocity", "m/s", 2)


def study_heading(study: SeawayTables) -> Heading:
    facts = study._source.facts
    return heading("Slamming in a seaway", study._source.resolved[0], facts.hullslam, facts.date)


def risk_table(study: SeawayTables, rows: pl.DataFrame, as_text: bool = False) -> Table:
    """`rows` are some of `risk`. With `as_text`, its figures have only as many digits as mean something."""
    facts = study._source.facts
    titles = {kind: check_text.title_of(kind, about) for kind, about in facts.criteria.items()}
    rows = rows.with_columns(
        pl.col("criterion").replace(titles), (pl.col("probability") <= summary.keys_of(study)["risk"]).alias(PASSED)
    )
    if as_text:
        rounded = pl.col("expected", "probability").round_sig_figs(2)
        rows = rows.with_columns(pl.when(rounded >= 1e-12).then(rounded).otherwise(0.0).name.keep())
    columns = [
        _PANEL,
        Column("criterion", "Check"),
        _SPEED,
        _DESIGN,
        Column("critical_velocity", "Critical velocity", "m/s", 2),
        Column("expected", "Expected failures"),
        Column("probability", "Probability"),
        Column(PASSED, "Result"),
    ]
    note = (
        f"The design velocity is exceeded with the accepted probability in {facts.time_at_sea}, over all seas and "
        "headings. The check fails above the critical velocity, which is inf if it never does."
    )
    return Table("Risk", rows, columns, note)


def safe_speeds_note(study: SeawayTables) -> str:
    return (
        f"The safe speed is the highest listed speed that, like all lower ones, keeps every check of every panel "
        f"within a probability of {summary.keys_of(study)['risk']:g} in a storm of {study._source.facts.storm}, at "
        "the worst period that the seas have for that height. It concerns slamming of these panels only, and no "
        "other danger to the ship. "
        "A heading of 180° is head seas."
    )


def inputs(study: SeawayTables) -> dict[str, str]:
    facts, keys = study._source.facts, summary.keys_of(study)
    return {
        "Seas": f"{facts.seas}. Waves with periods under {facts.shortest_period:.3g} s are left out.",
        "Motions": f"{facts.motions}. They refer to x = {facts.reference_x:.5g} m.",
        "Draught": f"{keys['draught']:g} m",
        "Speeds": f"{', '.join(map(summary.knots, keys['speeds']))} kn",
        "Headings": f"{', '.join(f'{math.degrees(angle):.4g}°' for angle in keys['headings'])}, equally likely",
        "Time at sea": f"{facts.time_at_sea}, with storms of {facts.storm}",
        "Accepted risk": f"{keys['risk']:g}",
    }


def workbook_parts(study: SeawayTables) -> tuple[Heading, dict[str, str], list[Table]]:
    """Returns the title block, the lines of the first sheet, and the other sheets."""
    facts, period = study._source.facts, Column("period", "Wave period", "s", 2)
    slams = [
        Column("motion", "Relative motion, rms", "m", 2),
        Column("velocity", "Relative velocity, rms", "m/s", 2),
        Column("rate", "Slams", "1/h"),
    ]
    motions = [
        Column("heave", "Heave", "m/m", 4),
        Column("heave_phase", "Heave phase", "deg", 1),
        Column("pitch", "Pitch", "deg/m", 4),
        Column("pitch_phase", "Pitch phase", "deg", 1),
    ]
    safe = [_HEIGHT, _HEADING, Column("speed", "Safe speed", "kn", 1), Column("panel", "Governing panel")]
    sheets = [
        Table("Safe speeds", study.safe_speeds, safe, f"{safe_speeds_note(study)} An empty cell means that none is."),
        risk_table(study, study.risk),
        Table("Slams", study.slams, [_PANEL, _SPEED, _HEADING, _HEIGHT, period, *slams, _DESIGN]),
        Table("Motions", study.motions, [_SPEED, _HEADING, period, *motions]),
        methods_table(facts.criteria),
        warnings_table(study.warnings, [_PANEL]),
    ]
    verdict = f"{'PASS' if facts.passed else 'FAIL'}. {summary.verdict(study)}"
    return study_heading(study), {"Verdict": verdict, "Uncertainty": summary.uncertainty(study)} | inputs(study), sheets
