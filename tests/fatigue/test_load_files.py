"""Spectra and histories as people write them."""

from pathlib import Path

import numpy as np
import pytest

import pymapdl_sed as sed
from pymapdl_sed.fatigue.histories import read_history
from pymapdl_sed.fatigue.spectra import read_spectrum
from pymapdl_sed.study.fatigue import Fatigue

CASES = Path(__file__).parents[1] / "study" / "cases"


def cubes(record):
    """Σ n·Δσ³ of the membrane stress."""
    loading = record.loading
    return np.sum(loading.counts * np.abs(loading.ranges[:, 0]) ** 3)


@pytest.mark.parametrize(("name", "damage"), [("spectrum_max_min", 0.0562), ("history_unsorted", 3.41e-6)])
def test_the_damage(name, damage):
    assert sed.assess(CASES / f"{name}.toml")["damage"].max() == pytest.approx(damage, rel=2e-3)


@pytest.mark.parametrize(
    "text",
    [
        "max,min,cycles\n60,-40,5",
        "Minimum stress;Maximum stress;n\n20;120;5",
        "σ_max [kPa],σmin [MPa],count\n-10000,-110,5",
        "Stress (max) [MPa],Stress (min) [MPa],cycles\n100,0,5",
        "Max. stress,Min. stress,cycles\n100,0,5",
        "Stress (amplitude),cycles\n50,5",
        "S [MPa amplitude],cycles\n50,5",
        "stress （amplitude）,cycles\n50,5",
        "stress (range),cycles\n100,5",
    ],
)
def test_a_block_of_100_mpa(write, caplog, text):
    assert cubes(read_spectrum(write("s.csv", text))) == pytest.approx(5 * 100**3)
    assert not caplog.text


def test_bending_has_its_own_extremes(write):
    spectrum = write("s.csv", "max,min,bending_max,bending_min,cycles\n60,-40,30,10,5")
    assert read_spectrum(spectrum).loading.proportional == pytest.approx((100, 20, 0, 0))


@pytest.mark.parametrize(
    ("text", "words"),
    [("max,min,n\n9,0,5\n0,9,5", "line 3: max = '0' must be at least min"), ("max,n\n9,5", "max and min")],
)
def test_extremes_that_give_no_range_are_refused(write, text, words):
    with pytest.raises(sed.InputError, match=words):
        read_spectrum(write("s.csv", text))


def test_a_spectrum_names_the_columns_that_it_leaves(write, caplog):
    read_spectrum(write("s.csv", "block,range,bending_rang,mean,cycles,note\n1,100,5,20,5,storm"))
    assert "no input: 'bending_rang' (did you mean bending_range?), 'mean'; nothing" in caplog.messages[0]
    assert caplog.messages[0].endswith("rename or remove 'bending_rang'")


SORTED, AS_WRITTEN = (160**3 + 180**3 + 160**3) / 2, 180**3 / 2


@pytest.mark.parametrize(
    ("header", "times", "expected", "words"),
    [
        ("Time [ms]", "2 0 3 1", SORTED, "line 3: Time [ms] = 0 is out of order, so the rows are sorted"),
        ("timestamp", "2025-01-03 2025-01-01 2025-01-04 2025-01-02", SORTED, "are sorted"),
        ("time", "0 1 0 1", AS_WRITTEN, "counted as they stand"),
        ("time", "23:59:58 23:59:59 00:00:00 00:00:01", AS_WRITTEN, "counted as they stand"),
        ("time", "2s 0s 3s 1000ms", SORTED, "are sorted"),
        ("time", "2 n/a 0 1", AS_WRITTEN, "line 4: time = 0 is out of order, but"),
        ("T", "22 20 23 21", AS_WRITTEN, "counted as they stand"),
        ("time", "0 1 1 2", AS_WRITTEN, None),
        ("sample", "998 999 1.000 1.001", AS_WRITTEN, None),
    ],
)
def test_rows_out_of_time_order(write, caplog, header, times, expected, words):
    rows = [f"{time},{stress}" for time, stress in zip(times.split(), [-60, -40, 100, 120], strict=True)]
    record = read_history(write("h.csv", "\n".join([f"{header},stress", *rows])), Fatigue())
    assert cubes(record) == pytest.approx(expected)
    assert words in caplog.text if words else not caplog.text


def test_a_named_column_is_sorted_too_and_the_others_are_named(write, caplog):
    history = write("h.csv", "time,g1,g2\n2,-60,1\n0,-40,1\n3,100,1\n1,120,1")
    assert cubes(read_history(history, Fatigue(history="h.csv", membrane_column="g1"))) == pytest.approx(
        SORTED
    )
    assert "changes no input: 'g2'" in caplog.text


def test_amplitudes_in_brackets_are_doubled_in_tests(write):
    text = (CASES / "sn_amplitude_in_brackets.csv").read_text()
    fit = sed.sn_fit(CASES / "sn_amplitude_in_brackets.csv")
    as_ranges = sed.sn_fit(write("t.csv", text.replace("(amplitude)", "(range)")))
    assert fit["fat_mean"][0] == pytest.approx(2 * as_ranges["fat_mean"][0])


def test_beach_marks_name_what_they_leave_and_refuse_amplitudes(write, caplog):
    sed.crack_fit(write("m.csv", "a,cycles,thk,stress_range,stress,R\n1,0,20,90,99,0\n2,900,20,90,99,0"))
    assert caplog.messages[0].endswith("no input: 'stress' (stress_range is read instead), 'R'")
    with pytest.raises(sed.InputError, match="holds amplitudes"):
        sed.crack_fit(write("m.csv", "a,cycles,t,stress (amplitude) [MPa]\n1,0,20,90\n2,900,20,90"))
