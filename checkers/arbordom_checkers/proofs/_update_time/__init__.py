"""The proof of the update time, and of the results that the paper cites for it.

`run` states the theorem. It calls on the contracts of `rebuilds` and `orientations`, `theorems` lists the
routes through them all, and `hints` proves each.
"""
