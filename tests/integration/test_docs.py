"""The manual's first examples run, and its links lead somewhere."""

import re
import tomllib
from pathlib import Path

import pytest

import hullslam

ROOT = Path(__file__).parents[2]
PAGES = [
    ROOT / "README.md",
    *(page for folder in ("docs/**", "examples", "plugins/*") for page in ROOT.glob(f"{folder}/*.md")),
]


def _block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def _prose(page):
    return re.sub(r"^(`{3,}).*?^\1", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


@pytest.mark.slow
@pytest.mark.parametrize(("page", "printed"), [("README.md", "PASS"), ("docs/guide/python.md", "True")])
def test_python_runs_as_written(capsys, page, printed):
    exec(_block(page, "python"), {})
    assert printed in capsys.readouterr().out


def test_the_case_file_runs_as_written():
    result = hullslam.run(tomllib.loads(_block("docs/guide/case-file.md", "toml")))
    assert result.passed and result.warnings.is_empty()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", _prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", _prose(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], name
