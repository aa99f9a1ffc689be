"""The HTML report of a seaway study."""

from functools import partial
from pathlib import Path
from typing import Any

from hullslam._report import check_text, wording
from hullslam._report.seaway import summary, tables
from hullslam._report.tables import Column, methods_table, warnings_table
from hullslam._report.templating import templates, write_page
from hullslam._results.seaway import SeawayTables

_MAX_LOADS = 50


def _verdict_and_tables(study: SeawayTables) -> dict[str, Any]:
    speeds, is_cut = summary.shown_speeds(study)
    return {
        "passed": study._source.facts.passed,
        "outcome": summary.verdict(study),
        "uncertainty": summary.uncertainty(study),
        "speeds": speeds,
        "speeds_note": tables.safe_speeds_note(study) + " The table safe_speeds has the rest." * is_cut,
        "risk": tables.risk_table(study, summary.worst_checks(study), as_text=True),
        "warnings": warnings_table(study.warnings, [Column("panel", "Panel")]),
    }


def _items(study: SeawayTables, role: str) -> list[tuple[str, str]]:
    """Returns the title of each load or criterion, and its own keys in words. The seaway sets a load's velocity."""
    facts, found = study._source.facts, []
    for keys in study._source.resolved[0][role][:_MAX_LOADS]:
        kind = (facts.loads if role == "load" else facts.criteria)[keys["kind"]]
        shown = {key: value for key, value in keys.items() if key != "kind" and (role, key) != ("load", "velocity")}
        words = (
            f"{wording.spaced(key)}: {wording.in_words(value, kind.key_units.get(key, 'm' * (key == 'region')))}"
            for key, value in shown.items()
            if role != "load" or (key, value) not in (("start", 0), ("along_x", [1]), ("along_y", [1]))
        )
        found.append((check_text.title_of(keys["kind"], kind), "; ".join(w for w in words if not w.endswith(": "))))
    return found


def write_report(study: SeawayTables, path: Path) -> None:
    from hullslam._report.figures import graph, top_view
    from hullslam._report.seaway import figures

    images = {
        "safe_speeds": graph(partial(figures.safe_speeds, study=study)),
        "polar": top_view(partial(figures.polar, study=study), 1.0, 2.7),
        "slam_rate": graph(partial(figures.slam_rate, study=study)),
    } | {motion: graph(partial(figures.motions, study=study, motion=motion), 0.5) for motion in ("heave", "pitch")}
    write_page(
        path,
        "seaway.html",
        tables.study_heading(study),
        figures=images,
        settings=[*tables.inputs(study).items(), *_items(study, "load"), *_items(study, "criterion")],
        methods=methods_table(study._source.facts.criteria),
        **_verdict_and_tables(study),
    )


def notebook_summary(study: SeawayTables) -> str:
    return (
        templates().get_template("seaway-notebook.html").render(most=summary.MAX_CHECKS, **_verdict_and_tables(study))
    )
