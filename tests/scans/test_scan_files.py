"""Files as scanners write them give the same surfaces, and what they do not tell is asked for."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.synthetic_scans import table
from pymapdl_sed import InputError
from pymapdl_sed.files import long_tables
from pymapdl_sed.study.cases import load_plan


def profile_of(file, **keys):
    plan = load_plan({"joint": {"type": "scan", "file": str(file), **keys}})
    return plan.cases[0].study().joint.profile()


def measures(profile):
    """All that the section's shape comes down to."""
    corners = [toe.fit.corner for surface in profile.surfaces for toe in surface.toes]
    places = [value for corner in corners for value in (corner.real, corner.imag)]
    return [profile.thickness, profile.axial_misalignment, profile.angular_misalignment, *places]


def lines(points, form, scale=1.0):
    return "".join(form.format(x=p.real * scale, z=p.imag * scale, i=i) + "\n" for i, p in enumerate(points))


@pytest.fixture
def expected(sides, saved):
    return pytest.approx(measures(profile_of(saved(sides)["joint"]["file"])), abs=0.005)


@pytest.mark.parametrize(
    ("head", "form", "scale", "keys"),
    [
        ("", "{x:.4f} {z:.4f}", 1, {"unit": "mm"}),
        ("kt=2.2\n", "{x:.6f} {z:.6f} 0.0", 0.1, {"unit": "cm"}),
        ("", "{x:.7e},12.5,{z:.7e}", 1e-3, {"unit": "m"}),
        ("", "{x:.0f}\t{z:.0f}", 1e3, {"unit": "µm"}),
        ("# profile\nX [µm];Y [µm];Z [µm]\n", "{x:.1f};0;{z:.1f}", 1e3, {}),
        ("x (mm),y (mm),intensity\n", "{x:.4f},{z:.4f},{i}", 1, {}),
        ("", "{i} {z:.4f} {x:.4f}", 1, {"unit": "mm", "columns": ["", "z", "x"]}),
    ],
)
def test_bare_files_with_both_faces(sides, write, expected, head, form, scale, keys):
    points = np.concatenate([sides["top"], sides["bottom"][::-1]])
    assert measures(profile_of(write("scan.txt", head + lines(points, form, scale)), **keys)) == expected


def test_what_the_scanner_did_not_see_is_a_gap(sides, tmp_path, expected):
    points = table(sides).astype({"z": object})
    points.loc[100:103, "z"], points.loc[200:202, "z"], points.loc[250, "z"] = "NaN", "", "#N/A"
    points.loc[[0, 1, 2, 300, 301, 302, 303], "z"] = -99.999
    points.loc[350:355, "z"] += 0.8  # a reflection
    points.to_csv(tmp_path / "holes.csv", index=False)
    assert measures(profile_of(tmp_path / "holes.csv")) == pytest.approx(expected.expected, abs=0.02)


@pytest.mark.parametrize("height", [80.0, 2.0, -3.0, 0.0])
@pytest.mark.parametrize(
    ("marker", "unseen"),
    [(0, [0]), (0, [300, 301]), (0, np.r_[:150, -150:0]), (-9999, [300]), (-9999, np.r_[:150, -150:0])],
)
def test_a_placeholder_is_no_height(sides, write, height, marker, unseen):
    """Even where the scanner was zeroed on the plate."""
    points = sides["top"] + 1j * (height - sides["top"][-200].imag)
    marked = points.copy()
    marked[unseen] = marked[unseen].real + 1j * marker
    found, expected = (
        measures(profile_of(write("scan.txt", lines(own, "{x:.4f} {z:.4f}")), unit="mm", thickness=8))
        for own in (marked, np.delete(points, unseen))
    )
    assert found == pytest.approx(expected, abs=0.02)


def test_sections_with_decimal_commas_are_named_with_points(sides, tmp_path):
    cuts = pd.concat(table(sides).assign(section=place) for place in (0.5, 1.5))
    cuts.to_csv(tmp_path / "weld.csv", sep=";", decimal=",", index=False)
    plan = load_plan({"joint": {"type": "scan", "file": str(tmp_path / "weld.csv")}})
    assert [case.name for case in plan.cases] == ["0.5", "1.5"]


@pytest.mark.parametrize("own_axes", [False, True])
def test_one_file_for_each_side(sides, write, expected, own_axes):
    bottom = sides["bottom"].conjugate() * np.exp(0.1j) + 7 if own_axes else sides["bottom"]
    top, bottom = (write(n, lines(p, "{x:.5f} {z:.5f}")) for n, p in (("a", sides["top"]), ("b", bottom)))
    with pytest.raises(InputError, match=r"may not share their axes.*give joint\.thickness"):
        profile_of(top, bottom_file=str(bottom), unit="mm")
    profile = profile_of(top, bottom_file=str(bottom), unit="mm", thickness=8)
    assert any(remark.code == "scan_centred" for remark in profile.levelled.remarks) == own_axes
    assert measures(profile) == pytest.approx(expected.expected, abs=0.15 if own_axes else 0.005)


@pytest.mark.parametrize("turn", [1, -1])
def test_one_side_and_a_thickness_are_enough(data, solved, turn):
    points = pd.read_csv(data / "s8_thin_flush_dirty.csv").query("side == 'top'")
    found = solved({"top": turn * (points["x"] + 1j * points["z"]).to_numpy()}, thickness=4)
    assert found["sed"].to_dict() == pytest.approx({"top_left": 0.028298, "top_right": 0.0351621}, rel=0.02)
    assert "bottom side is not scanned, and is taken as flat" in found["message"].iloc[0]


def test_one_side_with_short_plates_keeps_its_misalignment(weld, saved):
    x, shape = np.arange(-14, 14, 0.04), weld.side("top")
    top = x + 1j * np.interp(x, shape.real, shape.imag)
    profile = profile_of(saved({"top": top})["joint"]["file"], thickness=8)
    assert measures(profile)[:3] == pytest.approx([8, weld.axial, weld.angular], abs=0.02)


def test_a_missing_side_may_be_the_mirror_image(data, solved):
    points = pd.read_csv(data / "s1_sharp_clean.csv").query("side == 'bottom'")
    found = solved(
        {"bottom": (points["x"] + 1j * points["z"]).to_numpy()}, thickness=10, other_side="mirrored"
    )
    assert found["sed"].tolist() == pytest.approx([0.0628025] * 4, rel=0.01)


@pytest.mark.parametrize(
    ("head", "form", "keys", "message"),
    [
        ("", "{x} {z}", {"thickness": 8}, "does not state its unit"),
        ("x,z\n", "{x},{z}", {"thickness": 8}, "does not state its unit"),
        ("", "{x} {z}", {"unit": "mm"}, "only one side is scanned.*give joint.thickness"),
        ("", "{x} {z}", {"unit": "um", "thickness": 8}, "mm across.*check joint.unit"),
        ("x [mm],z [mm]\n", "{x},{z}", {"unit": "cm", "thickness": 8}, "contradicts joint.unit"),
        ("", "{i} {x} {z}", {"unit": "mm", "thickness": 8}, "which two span the profile.*joint.columns"),
        ("x,z,side\n", "{x},{z},left", {}, "line 2: side = 'left' must be top or bottom"),
        ("x,z,side\n1,two,top\n", "{x},{z},top", {}, "line 2: z = 'two' must be a number"),
        ("x,z,side\n", "{x},{z},top", {"thickness": 8, "cut": 3}, "has no section column"),
    ],
)
def test_nothing_is_guessed(sides, write, head, form, keys, message):
    with pytest.raises(InputError, match=message):
        profile_of(write("scan.txt", head + lines(sides["top"], form)), **keys)


def test_a_thickness_that_the_scan_contradicts_is_refused(sides, saved):
    with pytest.raises(InputError, match=r"8 mm apart, against joint\.thickness = 12"):
        profile_of(saved(sides)["joint"]["file"], thickness=12)


def test_a_long_file_is_read_in_parts(examples, write, monkeypatch):
    text = "Weld 7\n" + (examples / "scan.csv").read_text(encoding="utf-8")
    study = {"joint": {"type": "scan", "file": str(write("long.csv", text))}}
    whole = {case.name: case.scan.digest for case in load_plan(study).cases}
    monkeypatch.setattr(long_tables, "PART_BYTES", 20_000)
    assert {case.name: case.scan.digest for case in load_plan(study).cases} == whole
    assert list(whole) == ["0", "2", "4", "6", "8", "10"]

    rows = text.split("\n")
    rows[6999] = "8,1.0,oops,top"
    write("long.csv", "\n".join(rows))
    with pytest.raises(InputError, match="line 7000: z = 'oops'"):
        load_plan(study)
