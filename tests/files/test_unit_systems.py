import pytest

from pymapdl_sed.files.unit_systems import likeliest_units


@pytest.mark.parametrize(
    ("modulus", "known", "units"),
    [
        (206e3, {"extent": 40}, "mm and MPa"),
        (206e3, {"extent": 0.04}, "m and MPa"),
        (206e9, {"extent": 0.04}, "m and Pa"),
        (206e9, {"extent": 40}, "mm and Pa"),
        (206e9, {}, "m and Pa"),
        (30e6, {"extent": 2}, "inches and psi"),
        (3e3, {"extent": 40}, "mm and MPa"),
        (3e9, {"extent": 0.04}, "m and Pa"),
        (206, {"length": "mm"}, "mm and GPa"),
        (30e3, {"length": "in"}, "inches and ksi"),
        (206e10, {"length": "cm"}, "cm and dyn/cm²"),
        (1, {}, "None"),
    ],
)
def test_a_models_units_follow_from_its_modulus_and_size(modulus, known, units):
    assert str(likeliest_units(modulus, **known)) == units
