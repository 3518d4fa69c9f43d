"""The same formulas on a few vertices: states on which hypotheses hold, and counter-models of wrong steps."""
