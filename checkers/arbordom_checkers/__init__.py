"""Checks that hold the engines against the spec."""

from arbordom_spec._released_paths import keep_importing

__getattr__ = keep_importing(
    __name__,
    arboricity="inputs.arboricity",
    costs="inputs.costs",
    moves="inputs.moves",
    trace="inputs.trace",
    as_printed="subjects.as_printed",
    engines="subjects.engines",
    planted="subjects.planted",
    rare_cases="subjects.rare_cases",
    subject="subjects.subject",
    checked_run="judge.checked_run",
    findings="judge.findings",
    judging="judge.state_checks",
    optimum="judge.optimum",
    tally="judge.tally",
    failure="failures.failure",
    replay="failures.replay",
    shrink="failures.shrink",
    explore="drivers.explore",
    machine="drivers.machine",
    simulate="drivers.simulate",
)
