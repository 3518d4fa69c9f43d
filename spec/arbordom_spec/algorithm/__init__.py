"""The paper's algorithm, with the repairs of docs/errata.md, as functions from one state to the next.

Read `updates`, `rebuild`, `water_filling` and `main_loop`, in that order. They keep no totals and scan what
they like, so they have none of an engine's ways to go wrong. z3 proves these very functions for every graph,
and the checkers hold each step of an engine to them.

For the update time, `costs` says what each step is charged, `buckets` is WaterFilling within its charge, and
`stream` is a whole run.
"""
