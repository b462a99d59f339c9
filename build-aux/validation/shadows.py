"""The rows of the coverage matrix in which a shadow queue corrects the means of a network that is not one."""

import math
from dataclasses import replace

from . import queues
from .cli import Attribute, element
from .hard_sweeps import EXPONENTIAL, link, make_study
from .matrix import Case
from .rings import ring, traffic

STATIONS = 12
# The reference has to be far surer than runs whose errors are a fraction of the usual ones.
REFERENCE_FRAMES = 2 * 10**8


def list_means(wait: float, frames: float) -> dict[str, float]:
    """Of queues that each get so many `frames` a second, which take a second on average."""
    return {"delay": wait, "response": wait + 1, "queue-mean": frames * (wait + 1)}


def limited_ring(name: str, hop: float, *contents: str) -> str:
    return ring(*contents, id=name, rate="1000 b/s", stations=STATIONS, service="limited", switchover=hop)


def polled(name: str, load: float, hop: float, scope: str = "all", **attributes: Attribute) -> Case:
    """A symmetric 1-limited ring, by the formula of Nomura and Tsukamoto."""
    frames, rotation = load / STATIONS, STATIONS * hop
    wait = (2 * load + rotation * (1 + frames)) / (2 * (1 - load - frames * rotation))
    network = limited_ring("ring", hop, traffic(load=load, size=EXPONENTIAL))
    return Case(name, make_study(network, **attributes), list_means(wait, frames), scope=scope)


def ranked(name: str, priority: int) -> Case:
    """Two equal classes at a load of 0.8, by the formula of Cobham."""
    network = link(*(traffic(load=0.4, size=EXPONENTIAL, priority=each) for each in (0, 1)))
    wait = 0.8 / (1 - 0.4) / (1 if priority else 1 - 0.8)
    return Case(name, make_study(network), list_means(wait, 0.4), priority=priority)


def buffered(load: float, buffer: int, **attributes: Attribute) -> Case:
    wait = queues.finite_wait(load, buffer)
    network = link(traffic(load=load, size=EXPONENTIAL), buffer=buffer)
    name = f"A buffer of {buffer}, load {load}"
    return Case(name, make_study(network, **attributes), list_means(wait.mean, wait.throughput))


def rare_giants() -> Case:
    """A run may well see none of them, and they add a hundredth to the delay."""
    rate, length = 2e-6, 50
    network = link(traffic(load=0.5), traffic(arrivals=rate, size=f"{1000 * length} bit"))
    wait = (0.5 + rate * length**2) / (2 * (0.5 - rate * length))
    return Case("Frames of 50 times the size at 4e-6", make_study(network), {"delay": wait})


def tandem() -> Case:
    """Constant frames wait as long on a row of links as they would on the slowest alone."""
    fast = element("segment", traffic(arrivals=0.85, to="link"), id="fast", mac="link", rate="1100 b/s")
    network = fast + link() + element("bridge", id="bridge", a="fast", b="link")
    delay = 0.85 / (2 * (1 - 0.85)) + 1 / 1.1
    truths = {"delay": delay, "response": delay + 1}
    return Case("Two links in a row, end to end", make_study(network), truths)


def simulated(name: str, network: str, **attributes: Attribute) -> Case:
    study = make_study(network, **attributes)
    reference = make_study(network, frames=REFERENCE_FRAMES)
    return Case(f"{name} †", study, {"delay": math.nan, "response": math.nan}, reference=reference)


def bridged_rings() -> str:
    """Each is offered 0.9, of which a fifth comes from the other."""
    rings = (
        limited_ring(
            name, 0.002, traffic(load=0.54, size=EXPONENTIAL), traffic(load=0.18, size=EXPONENTIAL, to=other)
        )
        for name, other in (("a", "b"), ("b", "a"))
    )
    return "".join(rings) + element("bridge", id="bridge", a="a", b="b")


def ethernet(load: float, size: str) -> str:
    return element("segment", traffic(load=load, size=size), id="bus", mac="csma-cd", length="2500 m")


def list_cases() -> list[Case]:
    rings = simulated("Bridged rings at 0.9, end to end", bridged_rings())
    return [
        polled("1-limited ring, load 0.5", 0.5, 0.01),
        polled("1-limited ring, load 0.9", 0.9, 0.01),
        polled("One station of that ring", 0.9, 0.01, "ring/3"),
        polled("That ring with 200,000 frames", 0.9, 0.01, frames=200000),
        ranked("The higher of two classes, load 0.8", 1),
        ranked("The lower of two classes", 0),
        buffered(0.5, 18),
        buffered(0.9, 80),
        buffered(0.9, 40),
        buffered(0.97, 100, precision=0.05),
        rare_giants(),
        tandem(),
        rings,
        replace(rings, name="The stations of one of those rings †", scope="a"),
        simulated("Ethernet, load 0.01, 64 B", ethernet(0.01, "64 B"), precision=0.1),
        simulated("Ethernet, load 0.3, 1500 B", ethernet(0.3, "1500 B")),
    ]
