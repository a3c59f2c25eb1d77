import pytest

CRUCIFORM = """
[joint]
type = "cruciform"
load_carrying = true
thickness = 20
throat = 5
[load]
membrane = 55
[fatigue]
code = "eurocode3"
"""


@pytest.mark.parametrize("width", [60, 80, 100])
def test_every_line_fits_and_each_remark_stands_once(cli, write, terminal, width):
    terminal(width)
    printed = cli("assess", write("study.toml", CRUCIFORM)).output
    assert max(map(len, printed.splitlines())) <= width
    assert {"notch", "method", "utilisation", "verdict", "remarks"} <= set(printed.splitlines()[0].split())
    flowing = " ".join(printed.split())
    for words in ("taken as plain fillets", "so it has the steel SED band", "no design life is given"):
        assert flowing.count(words) == 1
    assert "SED band" not in flowing.partition("FAIL")[2]


def test_a_sweep_shows_its_cases_and_what_varies(cli, write, terminal):
    terminal(100)
    study = write("study.toml", 'fatigue.methods = ["sed"]\nsweep.membrane = [50, 60]')
    header = cli("assess", study, "--jobs", 1).stdout.splitlines()[0].split()
    assert header[0] == "case" and "load.membrane" in header


def test_piped_output_keeps_its_columns(cli, write):
    header = cli("assess", write("study.toml", CRUCIFORM)).stdout.splitlines()[0].split()
    assert {"case", "cycles_mean", "strength", "damage", "backend", "status", "message"} <= set(header)
