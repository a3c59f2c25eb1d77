import re

import pytest

import pymapdl_sed as sed
from pymapdl_sed.joints import JOINT_TYPES
from pymapdl_sed.study.schema import parse_study


@pytest.mark.parametrize("kind", [kind for kind in JOINT_TYPES if kind != "scan"])
def test_each_starter_runs_and_shows_the_defaults(cli, tmp_path, kind):
    path = tmp_path / "study.toml"
    rows = cli("init", path, "--type", kind.upper(), "--format", "json").rows
    assert set(sed.run(path)["status"]) == {"ok"}
    if kind != "outline":
        assert {row["key"]: row["value"] for row in rows} == parse_study({"joint.type": kind}).resolved()


def test_the_scan_starter_asks_for_its_file(tmp_path):
    sed.init(tmp_path / "study.toml", joint_type="scan")
    with pytest.raises(sed.InputError, match=r"profile\.csv"):
        sed.run(tmp_path / "study.toml")


def test_the_commented_keys_are_right(tmp_path, write):
    sed.init(path := tmp_path / "study.toml", joint_type="tee")
    write("spectrum.csv", "stress_range,cycles\n50,1")
    text = re.sub(r"^# (\[|[\w.]+ = )", r"\1", path.read_text().partition("# [crack]")[0], flags=re.MULTILINE)
    text = re.sub(r"^membrane = .*", "", text, flags=re.MULTILINE)  # as the spectrum's comment says
    assert set(sed.assess(write("study.toml", text))["verdict"]) == {"pass"}


def test_an_unknown_type_writes_nothing(cli, tmp_path):
    result = cli("init", tmp_path / "study.toml", "--type", "lap")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "must be one of butt" in result.stderr


@pytest.mark.parametrize(
    ("joint", "leg"),
    [
        ({"type": "tee"}, 7.0711),
        ({"type": "corner"}, 7.0711),
        ({"type": "cruciform", "opening_angle": 150}, 10),
    ],
)
def test_a_throat_stands_for_the_leg(joint, leg):
    assert parse_study({"joint": joint | {"throat": 5}}).joint.leg == pytest.approx(leg, rel=1e-4)
