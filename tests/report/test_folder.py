import errno

import meshio
import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import pymapdl_sed as sed
from pymapdl_sed.files import xlsx_output
from pymapdl_sed.files.output import file_stem
from pymapdl_sed.files.tables import read_table
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.report import folder as folder_module
from pymapdl_sed.report.folder import write_folder

TABLE = pd.DataFrame({"a": [1.5]})


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_workbook_holds_numbers_as_numbers_and_labels_as_text(study_folder, labels):
    folder, rows = study_folder
    book = load_workbook(folder / "results.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"n", "s", "b"}
    columns = {header.value: [cell.value for cell in cells] for header, *cells in book["results"].columns}
    assert list(dict.fromkeys(columns["case"])) == labels
    assert set(columns["=<b>note</b>"]) == set(labels)
    assert set(columns["load.bending"]) == {-10}
    assert columns["sed"][:-1] == pytest.approx(rows["sed"].tolist()[:-1], rel=1e-14)


def test_the_csv_files_read_back(study_folder):
    folder, rows = study_folder
    assert read_table(folder / "results.csv").columns[0].cells == rows["case"].tolist()
    again = sed.run({}, folder / "inputs.csv", jobs=1)
    pd.testing.assert_frame_equal(again[["case", "sed"]], rows[["case", "sed"]])


def test_the_first_and_the_governing_cases_are_pictured(study_folder, labels):
    folder, rows = study_folder
    governing = rows["case"][rows["sed"].idxmax()]
    assert governing not in labels[:2]
    found = {path.parent.name for path in folder.glob("pictures/*/energy_bottom.png")}
    assert found == {file_stem(name) for name in [*labels[:2], governing]}


def test_the_vtu_file_gives_the_sed_and_the_applied_stress(study_folder, labels):
    folder, rows = study_folder
    mesh = meshio.read(folder / "pictures" / file_stem(labels[0]) / "open_solver.vtu")
    corners = mesh.points[mesh.cells[0].data]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] / 2
    assert areas.min() > 0
    for number, expected in enumerate(rows["sed"][:2], 1):
        inside = mesh.cell_data["control_volume"][0] == number
        mean = np.average(mesh.cell_data["mean_energy_density"][0][inside], weights=areas[inside])
        assert mean == pytest.approx(expected, rel=2e-3)  # arcs are drawn as chords
    x, y, _ = mesh.points.T
    stress, applied = mesh.point_data["stress"][x > x.max() - 1e-6], 100 - 2 * y[x > x.max() - 1e-6]
    assert stress[:, 0] == pytest.approx(applied, rel=5e-3)
    assert stress[:, 2] == pytest.approx(0.3 * applied, rel=1e-2)


def test_a_run_removes_the_last_runs_files_and_no_others(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    write_folder(tmp_path, Outcome("Results", {"first": TABLE}))
    write_folder(tmp_path, Outcome("Results", {"second": TABLE}))
    assert names(tmp_path) == ["mine.csv", "outputs.json", "report.html", "results.xlsx", "second.csv"]


def test_a_file_that_the_user_wrote_or_edited_is_kept(tmp_path):
    (tmp_path / "fit.csv").write_text("written")
    write_folder(tmp_path, Outcome("Results", {"fit": TABLE}))
    (tmp_path / "fit.csv").write_text("edited")
    write_folder(tmp_path, Outcome("Results", {"fit": TABLE}))
    found = [(tmp_path / f"fit{mark}.csv").read_text() for mark in (".kept1", ".kept2", "")]
    assert found == ["written", "edited", "a\n1.5\n"]


def test_a_full_disk_leaves_no_mix_of_two_runs(tmp_path, monkeypatch):
    write_folder(tmp_path, Outcome("Results", {"first": TABLE}))
    before = names(tmp_path)

    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(folder_module, "write_xlsx", fail)
    with pytest.raises(sed.SedError, match="No space left"):
        write_folder(tmp_path, Outcome("Results", {"second": TABLE}))
    assert names(tmp_path) == before


def test_a_long_table_goes_on_in_the_next_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_output, "_SHEET_ROWS", 2)
    xlsx_output.write_xlsx(tmp_path / "t.xlsx", {"t": pd.DataFrame({"a": [1, np.inf, "x\x07y"]})})
    sheets = {sheet.title: list(sheet.values) for sheet in load_workbook(tmp_path / "t.xlsx")}
    assert sheets == {"t": [("a",), (1,), ("inf",)], "t 2": [("a",), ("xy",)]}
