"""Runs the spec on symbols, so that its rules and steps become formulas. This folder is trusted."""
