import hashlib
import html
import math
import re
from pathlib import Path

import pandas as pd
import pytest

import pymapdl_sed as sed
from pymapdl_sed.outcome.notes import gather_notes, numbers_by_row
from pymapdl_sed.remarks import note
from pymapdl_sed.report import folder as folder_module
from pymapdl_sed.report.design_plot import FAILING, design_figure

FLUSH = {"joint.top.height": 0, "fatigue.nominal.fat": 95}  # it needs no solve
TEE = {"joint": {"type": "tee", "thickness": 12}, "fatigue.methods": "sed"}
LIVES = Path(__file__).parents[1] / "fatigue" / "lives"


@pytest.fixture
def report(tmp_path, monkeypatch):
    """The text of an assessment's report, whose pictures are left out."""
    monkeypatch.setattr(folder_module, "_plots", lambda *_: [])
    monkeypatch.setattr(folder_module, "picture_cases", lambda *_, **__: [])

    def text_of(*given, function=sed.assess, **options):
        function(*given, out=tmp_path / "out", jobs=1, **options)
        page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8").partition("<body>")[2]
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())

    return text_of


def test_the_one_failing_case_of_306_leads_though_its_life_is_the_longest(report):
    passing = [(f"c{number}", 120 + number / 20, 1e5) for number in range(305)]
    cases = pd.DataFrame([*passing, ("bridge", 75, 1e7)], columns=["case", "membrane", "design_cycles"])
    text = report(TEE, cases)
    assert text.startswith(
        "Fatigue assessment FAIL 305 of 306 cases pass, 1 fails "
        "Governing: case bridge, notch top, method sed; utilisation 1.271"
    )
    assert re.findall(r"(?:pass|fail) case (\w+)", text)[:3] == ["bridge", "c304", "c303"]
    assert re.search(r"of 306\..*? (\w+) top sed", text)[1] == "bridge"


def test_two_design_lives_are_ranked_by_utilisation(report):
    cases = pd.DataFrame({"case": ["crane", "bridge"], "membrane": [140, 75], "design_cycles": [1e5, 1e7]})
    text = report(TEE, cases)
    assert "Governing: case bridge, notch top, method sed; utilisation 1.271" in text
    assert text.index("fail case bridge") < text.index("pass case crane")


def test_every_failing_case_is_named_before_one_that_passes(report):
    cases = pd.DataFrame({"case": [f"k{n}" for n in range(70)], "membrane": range(90, 160), "thickness": 10})
    cases.loc[0, "thickness"] = -1
    text = report(FLUSH, cases)
    assert "5 of 70 cases pass, 64 fail, 1 could not be computed" in text
    named = list(dict.fromkeys(re.findall(r"\bk(\d+)\b", text)))
    assert named[:65] == [*map(str, range(69, 5, -1)), "0"]
    assert "no design life is given" in text.partition("by utilisation")[0]


def test_a_checker_finds_the_whole_basis(report, examples):
    text = report(examples / "stiffener" / "stiffener.toml")
    digest = hashlib.sha256((examples / "stiffener" / "spectrum.csv").read_bytes()).hexdigest()
    assert text.startswith("Transverse stiffener on the bottom flange PASS")
    for words in (
        "Project Crane girder G1 Author name date signature Checker name date signature",
        "Code Eurocode 3, EN 1993-1-9:2005; in air Design life 5 000 000 cycles",
        "partial factor γ_M = 1.15",
        "category 80 80 MPa 3 58.94 at 5·10⁶ slope 5; cut-off 32.38 at 10⁸ 69.57",
        "Int. J. Fracture 133 (2005) †",
        f"SHA-256 {digest}",
        "Design life 5 000 000 cycles, or 25 passes of the file",
        "share of the damage nominal at top 1 120 2000 19.1 % 2 90 8000 32.2 % 3 60 30 000 35.8 % "
        "4 40 60 000 12.9 % 5 20 100 000 0.0 %",
        "the default misalignment (k_m = 1.2 †)",
    ):
        assert words in text
    assert "load.membrane" not in text
    assert "Yield, since" not in text


def test_a_checker_can_redo_a_root_under_a_spectrum_of_factors(report, write):
    joint = {"type": "cruciform", "load_carrying": True, "thickness": 30, "throat": 9, "unfused_length": 24}
    spectrum = str(write("sea.csv", "factor,cycles\n1,100\n0.3,90000"))
    fatigue = {"code": "dnv", "methods": ["nominal"], "spectrum": spectrum}
    text = report({"joint": joint, "load": {"membrane": 60, "bending": -15}, "fatigue": fatigue})
    assert "t = 30, u = 24 and a = 11.12 mm" in text
    assert "f_t = 0.9554 for nominal (exponent 0.25)" in text
    assert "largest factor 1, on 60 MPa membrane and -15 MPa bending stress" in text


def test_a_history_is_named_with_its_hash_and_names_stay_text(report, write, tmp_path):
    history = write("trip.csv", "stress\n0\n80\n10\n60\n0")
    text = report(
        FLUSH | {"fatigue.history": str(history), "report": {"author": "<b>A</b>", "project": 4711}}
    )
    assert "trip.csv : 2 cycles a pass; largest membrane range 80 MPa" in text
    assert hashlib.sha256(history.read_bytes()).hexdigest() in text
    assert "Project 4711 Author <b>A</b>" in text
    assert "Yield, since material.yield_strength is not given" in text


def test_a_report_in_which_nothing_is_computed(report):
    assert "FAIL 0 of 2 cases pass, 2 could not be computed" in report({"sweep.thickness": [-1, -2]})


def test_line_loads_get_the_same_head(report):
    loads = pd.DataFrame({"position": [0, 25], "force_range": [900, 1200], "moment_range": 0})
    text = report({"fatigue.design_cycles": 2e6}, loads, function=sed.enlo_assess, xi=2)
    assert "FAIL 1 of 2 places passes, 1 fails Governing: position 25" in text
    assert "steel SED band 0.058 MJ/m³ 1.5" in text


@pytest.mark.parametrize(
    "study",
    [
        LIVES / "stiffener_factored.toml",
        FLUSH | {"material.yield_strength": 100, "fatigue.design_cycles": 1e4, "sweep.membrane": [140, 160]},
        FLUSH | {"joint.thickness": 80, "sweep.membrane": [80, 90]},
    ],
    ids=["factored", "yield", "thick"],
)
def test_in_the_plot_exactly_the_failing_points_lie_above_the_curve(study, tmp_path, monkeypatch):
    outcomes, above = [], []
    monkeypatch.setattr(folder_module, "write_folder", lambda _, outcome, *__: outcomes.append(outcome))
    rows = sed.assess(study, jobs=1, out=tmp_path)
    for axes in design_figure(outcomes[0].bases.values()).axes:
        (curve,) = [line for line in axes.lines if line.get_linestyle() == "-"]
        (first, strength), (second, lower) = curve.get_xydata()[:2]
        slope = math.log(lower / strength) / math.log(second / first)
        for line in axes.lines:
            for cycles, value in line.get_xydata() if line.get_linestyle() == "None" else []:
                above.append(value > strength * (cycles / first) ** slope)
                assert above[-1] == (line.get_markerfacecolor() == FAILING)
    assert sorted(above) == sorted(rows["verdict"] == "fail")
    assert 0 < sum(above) < len(above)


def test_each_warning_is_one_note_and_keeps_its_advice():
    thin, thicker = (note("thin", f"thin at {t} mm; use r = 0.05") for t in (3, 4))
    remarks = [[thin], [note("root", "no root")], [thicker, note("root", "no root")], []]
    notes = gather_notes([{"remarks": own} for own in remarks])
    assert [(each.text, each.rows) for each in notes] == [(thin.text, (0, 2)), ("no root", (1, 2))]
    assert numbers_by_row(notes, 4, 40) == ["1", "2", "1, 2", ""]


def test_a_root_governs_by_its_own_check_and_not_by_a_row_that_it_bounds(report):
    assert (
        "notch top_root, method nominal; utilisation 4.583"
        in report(LIVES / "root.toml", pd.DataFrame({"magnification": [1]})).partition("Author")[0]
    )


def test_the_head_has_every_check_of_one_case_and_what_could_turn_the_verdict(report):
    joint = {"type": "cruciform", "load_carrying": True, "thickness": 20, "throat": 5}
    text = report({"joint": joint, "load.membrane": 30, "fatigue": {"code": "iiw", "design_cycles": 2e6}})
    head, _, rest = text.partition("Author")
    assert "taken as plain fillets" in head and "does not cover" not in head
    assert len(re.findall(r"(?:pass|fail) notch \w+, method", rest)) == 14


def test_the_k_m_of_a_misaligned_model_is_stated(report):
    joint = {"thickness": 20, "axial_misalignment": 2, "angular_misalignment": 0.5, "span": 400}
    factor = 1 + 3 * 2 / 20 + 1.5 * math.radians(0.5) * 400 / 20
    assert f"misalignment k_m = {factor:.4g} in the model" in report(
        {"joint": joint, "fatigue.methods": "sed"}
    )
