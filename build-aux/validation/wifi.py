"""IEEE 802.11."""

from .cli import Attribute, Runner, element
from .hard_sweeps import make_study, simulated
from .matrix import Case
from .rings import CHECK, MICROSECONDS, traffic
from .table import Table

MEGABITS = 54
# Of ns-3's runs, and of its small differences from the rules.
PEER = 0.005


def cell(*contents: str, **attributes: Attribute) -> str:
    return element("segment", *contents, id="cell", mac="ieee-802.11", **attributes)


def source(**attributes: Attribute) -> str:
    return traffic(payload="1500 B", **attributes)


def saturated(runner: Runner) -> Table:
    table = Table(
        "Wi-Fi at saturation",
        """The values are Mb/s of payload under 802.11a, at 54 Mb/s with 1500 B a frame. The reference is ns-3
        3.37 with `bench/peers/wifi-ns3.cc`, which matches `eifs="false"` and is allowed an error of 0.5%.
        The two rows with EIFS have a check instead.""",
        "Reference",
    )
    plain: dict[str, Attribute] = {"eifs": "false"}
    cases: list[tuple[int, str, dict[str, Attribute], str]] = [
        (2, "", plain, "30.81"),
        (5, "", plain, "29.71"),
        (10, "", plain, "28.04"),
        (20, "", plain, "25.99"),
        (50, "", plain, "22.39"),
        (10, ", RTS", plain | {"rts_threshold": 0}, "23.88"),
        (10, ", EIFS", {}, "26.98"),
        (50, ", EIFS", {}, "21.12"),
    ]
    for stations, remark, attributes, reference in cases:
        results = runner.sweep(cell(source(load="saturated"), stations=stations, **attributes), 5e4)
        goodput = results.get("goodput").scaled(MEGABITS)
        allowed = PEER if attributes else 0.002
        table.add(f"{stations} stations{remark}", goodput, reference, uncertainty=allowed)
    return table


def poisson(runner: Runner) -> Table:
    table = Table(
        "Wi-Fi below saturation",
        """Ten Poisson stations share the same cell, without EIFS. The values are responses in µs. ns-3 waits
        a DIFS even before a frame that finds the medium quiet, and so gives about 34 µs more.""",
        "Check",
        "ns-3",
    )
    for megabits, check, peer in (5, "286", "321"), (15, "438", "477"), (24, "1068", "1104 ± 61"):
        results = runner.sweep(cell(source(arrivals=megabits * 1e6 / 12000 / 10), eifs="false"), 2e5)
        response = results.get("response").scaled(MICROSECONDS)
        table.add(f"{megabits} Mb/s of payload", response, check, peer, CHECK)
    return table


TABLES = [saturated, poisson]


def lone_station(arrivals: float) -> Case:
    """It is an M/G/1 queue. A service is 326 us and from 0 to 15 slots of 9 us."""
    services = [(326 + 9 * slots) * 1e-6 for slots in range(16)]
    mean, square = (sum(time**order for time in services) / len(services) for order in (1, 2))
    delay = arrivals * square / (2 * (1 - arrivals * mean))
    return Case(
        "Wi-Fi, a lone station",
        make_study(cell(source(arrivals=arrivals), stations=1), precision=0.05),
        {"delay": delay, "throughput": arrivals * 1536 * 8 / (MEGABITS * 1e6)},
    )


def list_sweeps() -> list[Case]:
    crowd = cell(source(load=0.37), stations=40, buffer=3, rts_threshold=0)
    return [
        lone_station(2000),
        simulated("Wi-Fi, load 0.45", cell(source(load=0.45)), "5 ms", "loss", "collisions", precision=0.05),
        simulated("Wi-Fi, RTS and short buffers", crowd, "10 ms", "loss", "collisions", precision=0.05),
    ]
