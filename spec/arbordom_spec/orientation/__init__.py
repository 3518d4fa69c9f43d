"""Orientations of a graph of arboricity α. No step reads one: they are built to show that they exist.

`whole` is the one that the ratio needs, and `fractional` the one behind the incoming potential.
"""
