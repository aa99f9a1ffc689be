"""The tables of a run as the report and the workbook show them."""

from collections.abc import Iterator

import polars as pl

from hullslam._report import check_text, inputs, scantlings, verdict, wording
from hullslam._report.ranking import Ranking
from hullslam._report.tables import PASSED, Column, Table, checks_table, methods_table, warnings_table

_PANEL = Column("panel", "Panel")
_PLACE = Column("x", "x", "m", 3), Column("y", "y", "m", 3)
_EQUIVALENTS_NOTE = (
    "The equivalent static pressure is the uniform pressure, at rest, that gives the part the same greatest von Mises "
    "stress as its loads do. The dynamic load factor is the greatest stress under the slam over the greatest under the "
    "same slam without inertia. Both are linear elastic, leave out the primary stress, and are found for the worst "
    "panels."
)


def _in_words(column: str) -> pl.Expr:
    return pl.col(column).str.replace_all("_", " ")


def equivalents_table(ranking: Ranking) -> Table:
    rows = ranking.hot_spot_data().equivalents.sort(pl.col("panel").cast(pl.Enum(ranking.worst)), maintain_order=True)
    columns = [
        _PANEL,
        Column("part", "Part"),
        Column("stress", "Stress from pressure", "MPa", 1),
        Column("peak_pressure", "Peak pressure", "kPa", 1),
        Column("equivalent_pressure", "Equivalent static pressure", "kPa", 1),
        Column("load_factor", "Dynamic load factor", decimals=2),
    ]
    return Table("Equivalent pressure", rows, columns, _EQUIVALENTS_NOTE)


def probe_peaks(ranking: Ranking) -> pl.DataFrame:
    """Returns each probe's greatest stress with its time, and its greatest deflection."""
    at_peak = pl.col("panel", "time", "von_mises").get(pl.col("von_mises").arg_max())
    by_probe = ranking.tables["histories"].group_by("probe", maintain_order=True)
    return by_probe.agg(at_peak, w=pl.col("w").get(pl.col("w").abs().arg_max()))


def _worst_first(ranking: Ranking, rows: pl.DataFrame) -> pl.DataFrame:
    """Sorts rows by the rank of their panel. Rows about the whole case come first."""
    return rows.sort(pl.col("panel").cast(pl.Enum(list(ranking.governing))), maintain_order=True)


def _panels(ranking: Ranking) -> Table:
    rows = []
    for name, check in ranking.governing.items():
        keys, geometry = ranking.panels[name], ranking.geometry(name)
        mass, kind = ranking.mass(name), check["criterion"]
        moduli = [member.properties.section_modulus for member in geometry.longitudinals if member.properties]
        rows.append(
            {key: keys[key] for key in ("panel", "x", "y", "z", "length", "breadth", "corrosion")}
            | {key: check[key] for key in ("utilisation", PASSED)}
            | {
                "check": check_text.title_of(kind, ranking.kinds["criterion"][kind]),
                "thickness": min(strake.gross_thickness for strake in geometry.strakes),
                "grade": scantlings.grade_text(geometry.material),
                "yield_stress": geometry.material.yield_stress,
                "spacing": max(field.size[1] for field in geometry.fields),
                "longitudinals": scantlings.profiles(geometry.longitudinals),
                "modulus": min(moduli, default=None),
                "frames": scantlings.profiles(geometry.frames),
                "edges": inputs.edges(keys["edges"]),
                "mass": mass,
                "mass_per_area": mass / geometry.length / geometry.breadth,
            }
        )
    columns = [
        _PANEL,
        Column("utilisation", "Utilisation", decimals=3),
        Column(PASSED, "Result"),
        Column("check", "Governing check"),
        *(Column(axis, axis, "m", 3) for axis in "xyz"),
        *(Column(key, key.capitalize(), "mm") for key in ("length", "breadth", "thickness", "corrosion")),
        Column("grade", "Grade"),
        Column("yield_stress", "Yield stress", "MPa"),
        Column("spacing", "Spacing", "mm", 0),
        Column("longitudinals", "Longitudinals"),
        Column("modulus", "Section modulus", "cm³", 1),
        Column("frames", "Frames"),
        Column("edges", "Edges"),
        Column("mass", "Mass", "kg", 1),
        Column("mass_per_area", "Mass per area", "kg/m²", 1),
    ]
    note = (
        "The thickness is that of the thinnest strake, the spacing the breadth of the widest field, and the section "
        "modulus that of the weakest longitudinal with its plating."
    )
    return Table("Panels", pl.DataFrame(rows, infer_schema_length=None), columns, note)


def _stresses(ranking: Ranking) -> Table:
    by_face = ranking.tables["envelope"].group_by("panel", "face", maintain_order=True)
    at_peak = pl.exclude("w_min", "w_max").get(pl.col("von_mises").arg_max())
    rows = by_face.agg(at_peak, pl.col("w_max").max(), pl.col("w_min").min()).with_columns(_in_words("face"))
    stresses = {"sigma_x": "Along x", "sigma_y": "Along y", "tau_xy": "Shear", "primary": "Primary part"}
    columns = [
        _PANEL,
        Column("face", "Face"),
        Column("von_mises", "Von Mises", "MPa", 1),
        *_PLACE,
        Column("time", "Time", "ms", 2),
        *(Column(key, heading, "MPa", 1) for key, heading in stresses.items()),
        Column("w_max", "Greatest deflection", "mm", 2),
        Column("w_min", "Least deflection", "mm", 2),
    ]
    note = "Each face's greatest elastic stress, with its place and time. Deflection is positive inward."
    return Table("Stresses", rows.sort("von_mises", descending=True, maintain_order=True), columns, note)


def _optional_tables(ranking: Ranking) -> Iterator[Table]:
    yield _stresses(ranking)
    yield equivalents_table(ranking)
    peaks = Column("von_mises", "Von Mises", "MPa", 1), Column("time", "Time", "ms", 2)
    columns = [Column("probe", "Probe"), _PANEL, *peaks, Column("w", "Greatest deflection", "mm", 2)]
    yield Table("Probes", probe_peaks(ranking), columns)
    frequency = Column("frequency", "Frequency", "Hz", 2), Column("damping", "Damping", "%", 2)
    columns = [_PANEL, Column("part", "Part"), Column("mode", "Mode"), *frequency]
    yield Table("Modes", _worst_first(ranking, ranking.tables["modes"]), columns, "A wet panel's are those in water.")
    extremes = ranking.tables["girder"].group_by("x").agg(greatest=pl.max("moment"), least=pl.min("moment")).sort("x")
    columns = [_PLACE[0], *(Column(key, f"{key.capitalize()} moment", "MN m", 1) for key in ("greatest", "least"))]
    yield Table("Hull girder", extremes, columns, "Hogging is positive.")


def workbook_tables(ranking: Ranking) -> list[Table]:
    kinds = ranking.kinds["criterion"]
    loads = pl.DataFrame(list(inputs.loads(ranking, len(ranking.keys["load"]))), ["kind", "keys"], orient="row")
    return [
        checks_table("Checks", ranking.checks, kinds, [_PANEL]),
        _panels(ranking),
        warnings_table(_worst_first(ranking, ranking.tables["warnings"]), [_PANEL], ranking.names),
        *(table for table in _optional_tables(ranking) if len(table.rows)),
        Table("Loads", loads, [Column("kind", "Load"), Column("keys", "Description")]),
        methods_table(kinds),
    ]


def workbook_summary(ranking: Ranking) -> dict[str, str]:
    passed, count = verdict.verdict(ranking)
    units, invalid, more = verdict.cautions(ranking, 4)
    found = {"Verdict": f"{'PASS' if passed else 'FAIL'}: {count}"}
    if units:
        found["Check the units"] = ". ".join(check_text.without_code_names(w.message, ranking.names) for w in units)
    if invalid:
        found["Cannot pass"] = ". ".join(
            [f"{panel}: {check_text.without_code_names(reason, ranking.names)}" for panel, _, reason in invalid]
            + [f"And {more:,} more"] * bool(more)
        )
    if verdict.warning_count(ranking) < len(ranking.tables["warnings"]):
        found["Design velocity"] = (
            "The seaway sets the velocity of the slam. The sheet Warnings gives it for each panel"
        )
    found["Warnings"] = wording.counted(verdict.warning_count(ranking), "warning")
    return found | inputs.settings(ranking)
