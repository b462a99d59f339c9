"""PLCA and TDMA: their comparisons, and their rows of the coverage matrix."""

import math
import statistics
from dataclasses import replace

from . import hard_faults
from .cli import Attribute, Runner, element
from .hard_sweeps import REFERENCE_FRAMES, known, make_study, of_traffic, simulated
from .matrix import Case
from .queues import Wait
from .rings import CHECK, MICROSECONDS, traffic
from .table import Table

STATIONS = 4
CYCLE = 4  # seconds, as a slot has 1000 bits
BIT = 1e-7  # seconds, on 10BASE-T1S


def slots(*contents: str, name: str = "bus") -> str:
    return element(
        "segment", *contents, id=name, mac="tdma", rate="1000 b/s", length=0, stations=STATIONS, slot="1 s"
    )


def cable(*contents: str, **attributes: Attribute) -> str:
    return element("segment", *contents, id="bus", mac="plca", **attributes)


def first(*contents: str) -> str:
    return element("station", *contents, index=1)


def plca_saturated(runner: Runner) -> Table:
    table = Table(
        "PLCA at saturation",
        """The values are frames of 64 B a second. The lone sender has 2 numbers and a `burst` of 3, so that
        it sends 4 frames in 2760 bits.""",
        "Exact",
        "INET",
    )
    source = traffic(load="saturated", size="64 B")
    for name, segment, exact, published in (
        ("One sender with bursts", cable(source, stations=1, node_count=2, burst=3), "14492.75", "14492"),
        ("8 senders", cable(source), "14652.01", ""),
    ):
        share = runner.sweep(segment, 1e5).get("throughput")
        table.add(name, share.scaled(1 / (512 * BIT)), exact, published, 5e-5)
    return table


def plca_poisson(runner: Runner) -> Table:
    table = Table(
        "PLCA with Poisson traffic",
        """Eight stations send frames of 64 B, which take the given share of the wire with their overhead. The
        values are mean responses in µs. The check's runs were short, and no published value is known.""",
        "Check",
    )
    for share, check in (0.1, "78"), (0.5, "139"), (0.8, "790"):
        results = runner.sweep(cable(traffic(arrivals=share / (8 * 584 * BIT), size="64 B")), 2e5)
        table.add(f"Share {share}", results.get("response").scaled(MICROSECONDS), check, uncertainty=CHECK)
    return table


def tdma_poisson(runner: Runner) -> Table:
    table = Table("TDMA", "There are four Poisson stations. The values are mean delays in slots.", "Exact")
    for load in 0.1, 0.5, 0.9:
        delay = runner.sweep(slots(traffic(load=load)), 2e5).get("delay")
        table.add(f"Load {load}", delay, f"{STATIONS / (2 * (1 - load)):.4f}")
    return table


TABLES = [plca_saturated, plca_poisson, tdma_poisson]


def slot_wait(load: float, throughput: float) -> Wait:
    """The wait of the M/D/1 queue, and a uniform part of a cycle besides."""
    queued = load * CYCLE / (2 * (1 - load))
    variance = queued**2 + load * CYCLE**2 / (3 * (1 - load)) + CYCLE**2 / 12

    def tail(x: float) -> float:
        return 1 - (1 - load) * math.expm1(load * x / CYCLE) / load

    return Wait(queued + CYCLE / 2, variance, tail, CYCLE, throughput)


def spaced_wait(throughput: float) -> Wait:
    return Wait(CYCLE / 2, CYCLE**2 / 12, lambda x: 1 - x / CYCLE, CYCLE, throughput)


def drifting_wait(numbers: int, period: int) -> float:
    """A lone station's mean wait on PLCA with frames of 64 B. Each frame's place in the cycle follows from
    that of the last, and all are multiples of 4 bits from the first."""
    cycle = 20 + 32 * numbers
    waits = []
    for early in range(2, cycle, 4):
        seen: dict[int, int] = {}
        while early not in seen:
            seen[early] = early if early < 400 else early + math.ceil((944 - early) / cycle) * cycle + 96
            early = (seen[early] + 584 - 32 - period) % cycle
        transient = list(seen).index(early)
        waits.append(statistics.fmean(list(seen.values())[transient:]))
    return statistics.fmean(waits) * BIT


def drifting(name: str, period: int) -> Case:
    network = cable(traffic(interval=f"{period / 10} us", size="64 B"), stations=1, node_count=16)
    return Case(name, make_study(network, precision=0.05), {"delay": drifting_wait(16, period)})


def list_sweeps() -> list[Case]:
    short = traffic(id="own", arrivals=0.95 / CYCLE, size="10 bit", deadline=CYCLE)
    fifth = traffic(id="own", interval=5 * CYCLE, deadline=3)
    half = traffic(interval=2 * CYCLE)
    # With its port each cycle has 5 slots. No frame waits for another at the port, which adds half a cycle.
    bridged = (
        slots(first(traffic(arrivals=0.7 / 5, to="far")))
        + slots(name="far")
        + element("bridge", id="b", a="bus", b="far")
    )
    control = traffic(id="own", interval="10 ms", size="64 B")
    crowded = simulated(
        "PLCA, one periodic source among saturated ones",
        cable(traffic(load="saturated", size="1518 B"), first(control)),
        "8 ms",
        precision=0.05,
    )
    return [
        known("TDMA, load 0.8", slots(traffic(load=0.8)), slot_wait(0.8, 0.8), CYCLE, precision=0.03),
        of_traffic(
            "TDMA, short frames in 95% of a station's slots",
            slots(traffic(load=0.1), first(short)),
            slot_wait(0.95, 0.01 * 0.95 / CYCLE),
            CYCLE,
            1,
            precision=0.1,
        ),
        of_traffic(
            "TDMA, a period of 5 cycles",
            slots(traffic(interval=5 * CYCLE), first(fifth)),
            spaced_wait(0.2 / STATIONS),
            3,
            1,
            precision=0.03,
        ),
        # Two sources of a station fall into the same cycle at half of all phases, and one then waits another.
        Case(
            "TDMA, periodic sources in every slot",
            make_study(slots(half, half), precision=0.03),
            {"delay": 0.75 * CYCLE},
        ),
        Case("TDMA, two bridged cycles", make_study(bridged, precision=0.02), {"delay": 2.5 / 0.3 + 3.5}),
        simulated("PLCA, 97% full", cable(traffic(load=0.728, size="64 B")), "5 ms", precision=0.1),
        simulated(
            "PLCA, periodic sources with bursts",
            cable(*2 * [traffic(interval="2 ms", size="64 B")], node_count=11, burst=1),
            "300 us",
            precision=0.05,
        ),
        replace(crowded, scope="own"),
        drifting("PLCA, a period in step with a long cycle", 11192),
        drifting("PLCA, a period 4 bits out of step", 11196),
    ]


def list_injections() -> list[Case]:
    """On TDMA a lone sender's recovery of 10 cycles adds just that to the service of the frame before it."""
    probability, rate = 1e-4, 0.5 / CYCLE
    mean, square = CYCLE * (1 + 10 * probability), CYCLE**2 * (1 + 120 * probability)
    delay = rate * square / (2 * (1 - rate * mean)) + CYCLE / 2
    outage = element("fault", kind="breakdown", probability=probability, recovery=10 * CYCLE)
    lone = slots(first(traffic(arrivals=rate)), outage)
    fault = element("fault", kind="breakdown", probability=1e-3, recovery="exponential(1 ms)")
    busy = cable(traffic(load=0.4, size="64 B"), fault)
    return [
        hard_faults.make_case("TDMA breakdowns", lone, probability, {"delay": delay}, False),
        replace(
            hard_faults.make_case("PLCA breakdowns †", busy, 1e-3, {"delay": math.nan}, False),
            reference=make_study(busy, frames=REFERENCE_FRAMES),
        ),
    ]
