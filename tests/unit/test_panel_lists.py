"""A yard's list gives the same panels however it is kept, and so does a sweep's table its variants."""

import pytest
import xlsxwriter
from polars.testing import assert_frame_equal

import hullslam
from hullslam import InputError

LOAD = [{"kind": "half_sine", "peak": "200 kPa", "duration": "10 ms"}]
PANELS = [
    {"name": "B1", "origin": [120, 0, 0], "length": 2.4, "breadth": 2.1, "thickness": "14.5 mm", "material": "AH36"}
    | {"longitudinals": {"spacing": 0.7, "profile": "HP 200x10"}},
    {"name": "B2", "origin": [122.4, 0, 0], "length": 2.4, "breadth": 0.8, "thickness": "12 mm", "material": "A"},
]
HEAD = "name,x (m),length (mm),breadth (mm),thickness (mm),spacing (mm),profile,grade\n"
ROWS = "B1,120,2400,2100,14.5,700,HP 200x10,AH36\nB2,122.4,2400,800,12,,,A\n"
KEPT = [
    ["Bottom panels, hull 412"],
    ["Length", "180 m"],
    [],
    [
        "No.",
        "PANEL",
        "X",
        "Length",
        "Width",
        "Plate thickness",
        "Stiffener spacing",
        "Profile",
        "Grade",
        "Mass",
        "Remarks",
    ],
    ["", "", "m", "mm", "mm", "mm", "mm", "-", "-", "kg", ""],
    ["", "Fore body"],
    [1, "B1", 120, 2400, 2100, 14.5, 700, "HP 200x10", "AH36", 660, "see 4-12"],
    [2, "B2", 122.4, 2400, 800, 12, "-", "-", "A", 181, ""],
    ["", "Total", "", "", "", "", "", "", "", 841, ""],
    [],
    ["Checked: 12 May"],
]


def write_workbook(path, rows, merge=None):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").write(0, 0, "Name")
        sheet = book.add_worksheet("Panels")
        if merge:
            sheet.merge_range(merge, "")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row, 1):
                if cell == "#DIV/0!":
                    sheet.write_formula(number, column, "=1/0", None, cell)
                else:
                    sheet.write(number, column, cell)
    return path


def panels(source):
    return hullslam.Case(panel=source, load=LOAD).panel


@pytest.fixture
def file(tmp_path):
    def file(text):
        (path := tmp_path / "list.csv").write_text(text)
        return path

    return file


@pytest.mark.parametrize(
    "text",
    [
        HEAD + ROWS,
        HEAD.upper() + ROWS,
        (HEAD + ROWS).replace(",", ";").replace(".", ","),
        HEAD + ROWS.replace("2400", '"2,400"') + HEAD + "Sum,,4800,2900,,,,\n",
        "ID\tx_m\tL_mm\tB_mm\tt_mm\ts_mm\tStiffener\tMaterial\n" + ROWS.replace(",", "\t"),
        "name,x,length,breadth,thickness,spacing,profile,grade\n"
        "B1,120,2.4,2.1,14.5 mm,0.7,HP 200x10,AH36\nB2,122.4,2.4,0.8,12 mm,,,A\n",
        "".join(",".join(map(str, row)).replace("panels,", "panels") + "\n" for row in KEPT),
    ],
)
def test_every_form_of_text_gives_the_panels(file, text):
    assert panels(file(text)) == panels(PANELS)


def test_a_workbook_gives_the_panels(tmp_path):
    assert panels(write_workbook(tmp_path / "list.xlsx", KEPT)) == panels(PANELS)


def test_a_merged_cell_holds_for_all_its_rows_and_an_error_is_no_empty_cell(tmp_path):
    rows = [HEAD.strip().split(","), *(row.split(",") for row in ROWS.replace(",A\n", ",\n").splitlines())]
    assert panels(write_workbook(tmp_path / "a.xlsx", rows, "I2:I3"))[1].material.grade == "AH36"
    rows[2][-1] = "#DIV/0!"
    with pytest.raises(InputError, match="sheet 'Panels', row 3, column 'grade': the cell holds an error"):
        panels(write_workbook(tmp_path / "b.xlsx", rows))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("14.5", "tbd", r"row 2, column 'thickness \(mm\)': 'tbd' is not a length"),
        (",12,", ",,", r"row 3, column 'thickness \(mm\)': the cell is empty"),
        ("122.4", "", r"row 3, column 'x \(m\)': the cell is empty"),
        ("thickness (mm)", "thickness", "row 2, column 'thickness': 14.5 m is outside.*give the column its unit"),
        ("AH36", "AH63", "row 2, column 'grade': unknown grade"),
        ("HP 200x10", "HP 200", "row 2, column 'profile'"),
        ("HP 200x10", "", "row 2, column.*'profile'"),
        (",700,", ",,", r"row 2, column.*'spacing \(mm\)'"),
        (",800,12,", ",30,12,", r"row 3, column.*'thickness \(mm\)'.*too great"),
        ("B2", "B1", "row 3, column 'name': row 2 has this name too"),
        ("grade", "garde", "'garde' is unknown; if it gives the grade"),
        ("spacing (mm)", "width (mm)", "both give the breadth"),
        ("length (mm)", "length (kg)", "no unit of length"),
        ("length (mm)", "area", "no column of length"),
        ("14.5", "14,5", "line 2: it has 9 cells"),
        (ROWS, "", "lists 0 panels"),
    ],
)
def test_a_mistake_is_named_by_its_row_and_column(file, old, new, words):
    with pytest.raises(InputError, match=words):
        panels(file((HEAD + ROWS).replace(old, new)))


def test_a_count_and_a_spacing_must_agree(file):
    text = "length,breadth,thickness,stiffeners,spacing,profile\n2.4,2.1,0.012,{},0.7,FB 150x12\n"
    assert panels(file(text.format(2)))[0].longitudinals.count == 2
    with pytest.raises(InputError, match="row 2, columns 'stiffeners' and 'spacing': a count of 3"):
        panels(file(text.format(3)))


@pytest.mark.slow
def test_saved_results_and_sweeps_hold_the_panels_and_not_the_path(file, tmp_path):
    path = file(HEAD + ROWS)
    (case := tmp_path / "case.toml").write_text(
        'panel = "list.csv"\n[[load]]\nkind = "half_sine"\npeak = 2e5\nduration = 0.01\n'
    )
    hullslam.run(case).save(tmp_path / "run", report=False)
    hullslam.sweep(case, {"load.0.peak": [1e5]}, output=tmp_path / "sweep")
    path.write_text(HEAD + ROWS.replace("14.5", "9"))
    with pytest.raises(InputError, match="sweep"):
        hullslam.sweep(case, {"load.0.peak": [1e5]}, output=tmp_path / "sweep")
    path.unlink()
    assert [panel.thickness for panel in hullslam.load(tmp_path / "run").case.panel] == [0.0145, 0.012]


BASE = {"panel": PANELS[1:], "load": LOAD}
VARIANTS = [
    ["Slams for hull 412"],
    ["No", "Title", "LOAD.0.PEAK", "panel.0.Thickness", "Remarks"],
    ["", "", "kPa", "mm", ""],
    [1, "head sea", 320, 14.5, "from the model test"],
    [2, "bow sea", 210, "", ""],
    ["", "Total", 530, "", ""],
]


def test_a_sweeps_table_may_be_kept_in_the_same_ways(file, tmp_path):
    rows = [{"title": "head sea", "load.0.peak": 3.2e5, "panel.0.thickness": 0.0145}]
    expected = hullslam.sweep(BASE, [*rows, {"title": "bow sea", "load.0.peak": 2.1e5}])
    text = "".join(";".join(map(str, row)).replace("14.5", "14,5") + "\n" for row in VARIANTS)
    for source in (file(text), write_workbook(tmp_path / "slams.xlsx", VARIANTS)):
        assert_frame_equal(hullslam.sweep(BASE, source), expected)


def test_a_sweep_names_a_bad_cell_and_keeps_a_variant_named_total(file):
    table = hullslam.sweep(BASE, file("Slams\ntitle,Load.0.Peak (kPa)\na,100\nb,high\ntotal,300\n"))
    assert table["title"].to_list() == ["a", "b", "total"]
    assert table["error"][1].endswith("(row 4, column 'Load.0.Peak (kPa)')")


def test_a_sweep_keeps_variants_that_look_like_units_or_notes(file):
    table = hullslam.sweep(BASE, file("title,load.0.peak\nmin,\nbase case,\nb,1e5\n\nChecked on 12 May,\n"))
    assert table["title"].to_list() == ["min", "base case", "b"]
