"""Splitting beside long direct runs."""

import math
from dataclasses import dataclass

from .cli import Attribute, Estimate, Results, Runner, element
from .rings import traffic
from .table import Table

SIZE = "exponential(1000 bit)"
DIRECT_SEED = 424242
PRECISION = 0.25  # at an effort of 1


@dataclass(frozen=True)
class Case:
    name: str
    network: str
    deadline: str  # empty if the event is a loss
    frames: int  # of the direct run
    recorded: str  # what that run found
    uncertainty: float  # its relative half-width

    @property
    def goal(self) -> str:
        return "miss" if self.deadline else "loss"

    def run(self, runner: Runner, seed: int | None = None, **attributes: Attribute) -> Results:
        if self.deadline:
            attributes["deadline"] = self.deadline
        study = element("sweep", id="study", network="net", **attributes)
        return runner.run(element("network", self.network, id="net"), study, seed=seed)

    def run_directly(self, runner: Runner) -> Estimate:
        return self.run(runner, DIRECT_SEED, frames=self.frames).get(self.goal)


def segment(mac: str, source: str, **attributes: Attribute) -> str:
    return element("segment", source, id="lan", mac=mac, **attributes)


def bridged(**bridge: Attribute) -> str:
    sources = traffic(load=0.3, size=SIZE), traffic(load=0.2, size=SIZE, to="b")
    return (element("segment", *sources, id="a", mac="token-ring", stations=5)
            + element("segment", traffic(load=0.4, size=SIZE), id="b", mac="token-ring", stations=5)
            + element("bridge", id="bridge", a="a", b="b", **bridge))


CASES = [
    Case("1-limited token ring of 10 stations at load 0.6, deadline 11 ms",
         segment("token-ring", traffic(load=0.6, size=SIZE), stations=10, service="limited"),
         "11 ms", 600_000_000, "1.161e-5", 0.044),
    Case("FDDI of 20 stations on 10 km at load 0.6, frames of 1000 B, deadline 4 ms",
         segment("fddi", traffic(load=0.6, size="exponential(1000 B)"), stations=20, length="10 km",
                 ttrt="4 ms"),
         "4 ms", 300_000_000, "1.140e-5", 0.065),
    Case("Two bridged rings of 5 stations at loads 0.5 and 0.6, deadline 11 ms", bridged(),
         "11 ms", 300_000_000, "5.163e-6", 0.092),
    Case("The same rings, loss in a bridge of 9 frames", bridged(buffer=9),
         "", 200_000_000, "2.262e-5", 0.053),
    Case("Ethernet of 10 stations on 2500 m at load 0.2, constant frames, deadline 7 ms",
         segment("csma-cd", traffic(load=0.2, size="1000 bit"), stations=10, length="2500 m"),
         "7 ms", 100_000_000, "9.391e-6", 0.085),
    Case("Wi-Fi cell of 8 stations at load 0.1, constant frames of 1000 B, deadline 3 ms",
         segment("ieee-802.11", traffic(load=0.1, size="1000 B"), stations=8),
         "3 ms", 80_000_000, "5.863e-6", 0.13),
]


def against_direct(runner: Runner) -> Table:
    table = Table(
        "Splitting against direct simulation",
        """The values are probabilities of a miss or a loss, from a sweep with that `goal`. Each reference is
        a plain sweep of 80 to 600 million frames, and is allowed the half-width of its own interval, which
        is 4% to 13%. `build-aux/validate --direct` repeats those runs. Frames are exponential with a mean of
        1000 bits unless the case says otherwise.""",
        "Direct",
    )
    for case in CASES:
        precision = round(PRECISION / math.sqrt(runner.effort), 3)
        results = case.run(runner, goal=case.goal, precision=precision, max_frames=10**9)
        split = any(row["method"] == "splitting" for row in results.rows)
        found = results.get(case.goal, method="splitting" if split else "simulation")
        name = case.name if split else f"{case.name} (splitting gave way to a direct run)"
        table.add(name, found, case.recorded, uncertainty=case.uncertainty)
    return table


TABLES = [against_direct]
