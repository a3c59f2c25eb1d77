"""The IIW's extrapolation of surface stress to a weld toe †."""

TYPE_A_DISTANCES = (0.4, 1.0)  # from a toe on a plate's face, in its thickness
TYPE_A_WEIGHTS = (1.67, -0.67)
# The least for a plane joint. A mesh that suits the notches is too coarse out on the plate.
LEAST_ORDER, LEAST_REFINEMENT = 6, 3.0
