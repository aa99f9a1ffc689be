"""Workbooks are sorted and in engineering units, and users' text in them stays text."""

import json
import re
import zipfile
from xml.etree import ElementTree

import fastexcel
import polars as pl
import pytest
from click.testing import CliRunner

import hullslam
from cases import case
from hullslam._cli import main
from hullslam._report import workbook
from hullslam._report.heading import heading
from hullslam._report.tables import Column, Table
from reports import CASES, SCRIPT, result_of


def sheets(path):
    book = fastexcel.read_excel(path)
    return {name: book.load_sheet(name).to_polars() for name in book.sheet_names}


@pytest.mark.slow
@pytest.mark.parametrize("kind", CASES)
def test_each_kind_of_result_gets_a_workbook_without_json_or_formulas(kind, tmp_path):
    path = result_of(kind).to_xlsx(tmp_path / "result.xlsx")
    found = sheets(path)
    assert list(found)[:4] == ["Summary", "Checks", "Panels", "Warnings"]
    assert len(found["Checks"]) == len(result_of(kind).checks)
    texts = [cell for sheet in found.values() for row in sheet.rows() for cell in row if isinstance(cell, str)]
    assert [text for text in texts if re.search(r'\{"|": |^\[', text)] == []
    with zipfile.ZipFile(path) as archive:
        parts = [ElementTree.fromstring(archive.read(name)) for name in archive.namelist()]
    assert not [tag for part in parts for tag in part.iter() if tag.tag.endswith(("}f", "}hyperlink", "}r"))]


@pytest.mark.slow
def test_checks_and_panels_are_worst_first_in_millimetres_and_megapascals(tmp_path):
    criteria = [{"kind": "deflection", "limit": "8 mm"}, {"kind": "von_mises"}]
    result = hullslam.run(CASES["ship"] | {"criterion": criteria}, threads=1)
    found, checks = sheets(result.to_xlsx(tmp_path / "result.xlsx")), result.checks.sort("utilisation", descending=True)
    sizes = pl.Series([1e-3 if kind == "deflection" else 1e6 for kind in checks["criterion"]])
    assert found["Checks"]["Value"].to_list() == pytest.approx((checks["value"] / sizes).to_list())
    assert set(found["Checks"].select("Limit", "Unit").rows()) == {(8, "mm"), (235, "MPa")}
    panels = found["Panels"].select("Panel", "Thickness (mm)", "Spacing (mm)", "Yield stress (MPa)")
    assert panels.rows() == [("p", 12, 600, 235), ("q", 20, 700, 235)]
    assert found["Stresses"]["Von Mises (MPa)"][0] == pytest.approx(result.envelope["von_mises"].max() / 1e6)


def test_users_text_is_kept_as_it_was_typed(tmp_path):
    found = sheets(result_of("odd names").to_xlsx(tmp_path / "result.xlsx"))
    assert set(found["Checks"]["Panel"]) == {SCRIPT, "=1+1 $\\frac$ 船底\\x1b[31m"}
    assert dict(found["Summary"].rows())["Author"] == "=cmd|x"
    assert dict(found["Summary"].rows())["Revision"].strip() == "<r><t>x</t></r>"


def test_only_an_unedited_workbook_of_ours_is_replaced(tmp_path):
    result, path = result_of("plastic"), tmp_path / "result.xlsx"
    assert result.to_xlsx(path) == result.to_xlsx(path) == path
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    # A spreadsheet that saves the file sets its time of modification.
    parts["docProps/core.xml"] = re.sub(rb"(<dcterms:modified[^>]*>)\d{4}", rb"\g<1>2999", parts["docProps/core.xml"])
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    for content in (path.read_bytes(), b"a week's work"):
        path.write_bytes(content)
        with pytest.raises(hullslam.InputError, match="exists"):
            result.to_xlsx(path)
        assert path.read_bytes() == content
    with pytest.raises(hullslam.InputError, match=r"ends in \.xlsx"):
        result.to_xlsx(tmp_path / "result.xls")
    assert [found.name for found in tmp_path.iterdir()] == ["result.xlsx"]


def test_a_table_too_long_for_one_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 4)
    table = Table("Rows", pl.DataFrame({"t": [k / 1000 for k in range(9)]}), [Column("t", "Thickness", "mm")])
    _, *found = sheets(workbook.write_workbook(tmp_path / "long.xlsx", heading("Test", {}), {}, [table])).items()
    assert [name for name, _ in found] == ["Rows", "Rows 2", "Rows 3"]
    assert pl.concat(rows for _, rows in found)["Thickness (mm)"].to_list() == list(range(9))


@pytest.mark.slow
def test_the_command_saves_a_workbook_that_the_loaded_folder_repeats(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(case()))
    done = CliRunner().invoke(main, ["run", str(tmp_path / "case.json"), "-o", str(tmp_path / "out"), "--xlsx"])
    assert done.exit_code == 0
    saved, again = (
        sheets(tmp_path / "out/results.xlsx"),
        sheets(hullslam.load(tmp_path / "out").to_xlsx(tmp_path / "a.xlsx")),
    )
    assert list(saved) == list(again) and all(saved[name].equals(again[name]) for name in saved)
