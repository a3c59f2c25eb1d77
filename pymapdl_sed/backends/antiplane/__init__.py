"""Shear along the weld. The open solver answers it for every backend; `unit_shear` is the way in.

Within this package the shear stress and the shear modulus are both 1 MPa.
"""
