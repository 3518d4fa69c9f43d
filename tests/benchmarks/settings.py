"""How much a run measures."""

import attrs

from tests.benchmarks.workloads import Workload

COSTS = {"unit": False, "weighted": True}


@attrs.frozen
class Settings:
    workloads: tuple[Workload, ...]
    costs: tuple[str, ...] = tuple(COSTS)
    hard: tuple[Workload, ...] = ()
    efforts: tuple[float, ...] = (0.25, 1, 8)
    yardstick_seconds: float = 6
    repeats: int = 5
    hub_degrees: tuple[int, ...] = (10**2, 10**4, 10**6)
    reference_hub_degrees: tuple[int, ...] = (10**2, 10**4)
    edge_counts: tuple[int, ...] = (10**4, 10**5, 10**6, 10**7)
    saved_edges: int = 500_000
    # Stations, clients, and the stations of each client.
    station_sizes: tuple[tuple[int, int, int], ...] = ((40, 12_000, 6), (40, 24_000, 6), (60, 40_000, 5))
    radio_ticks: int = 200
    hospital_ticks: int | None = None  # all of them
    alphas: tuple[int, ...] = (1, 2, 4, 8, 16, 32)
    alpha_vertices: int = 5_000
    improve_seconds: float = 2
    solve_seconds: float = 30  # `certify` gets a tenth, after `improve` has had a thirtieth
    proof_graphs: tuple[str, ...] | None = None  # all of them
    small_graphs: int = 2_000
    largest_file: int = 10**9  # bytes
    file_lines: int = 2_000_000
    file_kinds: tuple[tuple[str, str], ...] = (("uniform", "integer"), ("skewed", "text"))

    @property
    def slow_repeats(self):
        """For trials that take seconds each."""
        return min(self.repeats, 3)

    def cost_kinds(self):
        return [(name, COSTS[name]) for name in self.costs]

    def quick(self):
        return attrs.evolve(
            self,
            repeats=1,
            hub_degrees=(10**2, 10**3, 10**5),
            edge_counts=(10**4, 10**5, 10**6),
            saved_edges=50_000,
            alphas=(1, 4, 16),
            file_lines=200_000,
        )
