"""The binding refuses what it does not know, so that a misspelt field cannot be ignored."""

from dataclasses import asdict, fields, make_dataclass, replace

import numpy as np
import pytest

from cases import PLATE, case, pulse, uniform_girder
from hullslam import Case, _core
from hullslam._analysis.job import panel_job
from hullslam._analysis.layout import PanelLayout
from hullslam._analysis.modal_cache import ModalCache
from hullslam._analysis.run import Run
from hullslam._analysis.whipping import primary_stress
from hullslam._backend.girder import GirderModel
from hullslam._backend.job import FACES, CoreProbe
from hullslam._results.schemas import ENVELOPE_ROWS, HISTORY_ROWS

CASE = Case(**case(PLATE, pulse(region={"x": [0, 5], "y": [0, 1]}), girder={"stations": uniform_girder()}))


@pytest.fixture(scope="module")
def run():
    return Run(CASE, PanelLayout(CASE), ModalCache())


@pytest.fixture(scope="module")
def job_and_structure(run):
    (placed,) = run.panel_layout.placed_panels
    primary = primary_stress(run.panel_layout, placed, None).history
    job = panel_job(placed, run.loading.on_panel[0], primary, run.time_settings)
    return replace(job, probes=[CoreProbe(0.8, 0.35, "outer", False)]), run.modal_cache.panel(placed.design)


def with_extra_field(record):
    values = {field.name: getattr(record, field.name) for field in fields(record)} | {"watter": 1.0}
    return make_dataclass(type(record).__name__, list(values))(**values)


def test_results_come_by_the_names_of_the_tables_columns(job_and_structure):
    job, structure = job_and_structure
    response = job.run(structure)
    assert {*response.envelope, "face"} == set(ENVELOPE_ROWS)
    assert set(response.histories[0].columns) == set(HISTORY_ROWS)
    assert {FACES[code] for code in response.faces} == {"outer", "inner"}


@pytest.mark.parametrize("name", ["loads", "primary", "time_settings", "probes"])
def test_an_unknown_field_of_a_job_is_refused(job_and_structure, name):
    job, structure = job_and_structure
    part = getattr(job, name)
    changed = [with_extra_field(part[0])] if isinstance(part, list) else with_extra_field(part)
    with pytest.raises(TypeError, match=f"Job.{name}.*watter"):
        replace(job, **{name: changed}).run(structure)


def test_a_job_with_an_unknown_face_or_uneven_arrays_is_refused(job_and_structure):
    job, structure = job_and_structure
    with pytest.raises(ValueError, match="no face is named 'top'"):
        replace(job, probes=[CoreProbe(0.8, 0.35, "top", False)]).run(structure)
    with pytest.raises(ValueError, match="each time and node"):
        replace(job, primary=replace(job.primary, times=np.zeros(3))).run(structure)


def test_a_girder_must_be_a_whole_design(run):
    design = run.panel_layout.girder_design
    with pytest.raises(TypeError, match="watter"):
        GirderModel(with_extra_field(design))
    with pytest.raises(TypeError, match="must be a dataclass"):
        GirderModel(asdict(design))
    with pytest.raises(ValueError, match="a value for each"):
        GirderModel(replace(design, mass=design.mass[1:]))


def test_a_girders_solve_obeys_the_stop_flag(run):
    (control := _core.Control(1)).stop()
    with pytest.raises(KeyboardInterrupt):
        _core.Girder(run.panel_layout.girder_design, control)
