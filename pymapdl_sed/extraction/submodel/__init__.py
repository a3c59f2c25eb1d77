"""The automatic submodel: a cut-out, refined towards some places and solved under its own forces."""
