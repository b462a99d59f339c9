"""The sweeps of the coverage matrix."""

import math

from . import queues
from .cli import Attribute, element
from .matrix import Case
from .queues import Wait
from .rings import ring, traffic

EXPONENTIAL = "exponential(1000 bit)"
ORDER = ["delay", "delay-variance", "delay-p50", "delay-p95", "delay-p99", "miss", "loss", "throughput"]
# A run that cannot succeed ends here, so that the whole matrix takes minutes.
MOST_FRAMES = 4 * 10**6
RARE_FRAMES = 2 * 10**7
REFERENCE_FRAMES = 5 * 10**7


def make_study(network: str, **attributes: Attribute) -> list[str]:
    limits: dict[str, Attribute] = {} if "frames" in attributes else {"max_frames": MOST_FRAMES}
    return [
        element("network", network, id="net"),
        element("sweep", id="study", network="net", **(limits | attributes)),
    ]


def link(*contents: str, **attributes: Attribute) -> str:
    """It sends a frame of 1000 bits in a second."""
    return element("segment", *contents, id="link", mac="link", rate="1000 b/s", **attributes)


def known(name: str, network: str, wait: Wait, deadline: float, **attributes: Attribute) -> Case:
    return Case(name, make_study(network, deadline=deadline, **attributes), wait.list_truths(deadline))


def simulated(name: str, network: str, deadline: str, *more: str, **attributes: Attribute) -> Case:
    metrics = ["delay", "delay-variance", "delay-p50", "delay-p95", "delay-p99", "miss", "throughput", *more]
    return Case(
        f"{name} †",
        make_study(network, deadline=deadline, **attributes),
        dict.fromkeys(metrics, math.nan),
        reference=make_study(network, deadline=deadline, frames=REFERENCE_FRAMES),
    )


def poisson(name: str, load: float, miss: float, batch: float = 1, **attributes: Attribute) -> Case:
    """The deadline is the one that is missed with that probability."""
    wait = queues.batch_wait(load, batch)
    deadline = queues.find_root(lambda x: wait.tail(x) - miss, 0, wait.reach)
    return known(name, link(traffic(load=load, size=EXPONENTIAL, batch=batch)), wait, deadline, **attributes)


def periodic(name: str, sources: int, period: float, interval: str, **attributes: Attribute) -> Case:
    network = link(traffic(interval=interval, size="1000 bit"), stations=sources)
    return known(name, network, queues.periodic_wait(sources, period), 0.5, **attributes)


def sized(name: str, size: str, wait: Wait, **attributes: Attribute) -> Case:
    return known(name, link(traffic(load=0.5, size=size)), wait, 10, **attributes)


def pareto(shape: float, reach: float, **attributes: Attribute) -> Case:
    wait = queues.pareto_wait(0.5, shape, reach)
    return sized(f"Pareto sizes, shape {shape}", f"pareto(1000 bit, {shape})", wait, **attributes)


def breaking(name: str, probability: float, recovery: float, **attributes: Attribute) -> Case:
    fault = element("fault", kind="breakdown", probability=probability, recovery=f"exponential({recovery} s)")
    wait = queues.breakdown_wait(0.5, probability, recovery, 20)
    return known(name, link(traffic(load=0.5, size=EXPONENTIAL), fault), wait, 10, **attributes)


def buffered(name: str, load: float, buffer: int, **attributes: Attribute) -> Case:
    network = link(traffic(load=load, size=EXPONENTIAL), buffer=buffer)
    return known(name, network, queues.finite_wait(load, buffer), buffer / 2, **attributes)


def split(goal: str, load: float, sources: int) -> Case:
    """The M/M/1 queue at about 1e-9. For a loss, the sources share the buffer of one station."""
    if goal == "miss":
        network = link(traffic(load=load, size=EXPONENTIAL), stations=sources)
        truth = 1e-9
        deadline: dict[str, Attribute] = {"deadline": math.log(load / truth) / (1 - load)}
    else:
        places = round(math.log(1e-9 / (1 - load)) / math.log(load))
        network = link(*[traffic(load=load / sources, size=EXPONENTIAL)] * sources, buffer=places)
        truth = (1 - load) * load**places / (1 - load ** (places + 1))
        deadline = {}
    name = f"Splitting: {goal} of 1e-9, load {load}, {sources} source{'s' if sources > 1 else ''}"
    study = make_study(network, goal=goal, precision=0.4, max_frames=RARE_FRAMES, **deadline)
    return Case(name, study, {goal: truth}, method="splitting")


def polled(stations: int, hop: float, phases: int, load: float) -> Case:
    """Equal stations with exhaustive service, exponential frames of a second, and Erlang hops."""
    lap, law = stations * hop, "Exponential" if phases == 1 else "Erlang"
    delay = hop / phases / 2 + (2 * load + lap * (1 - load / stations)) / (2 * (1 - load))
    network = element(
        "segment",
        traffic(load=load, size=EXPONENTIAL),
        id="ring",
        mac="token-ring",
        rate="1000 b/s",
        stations=stations,
        switchover=f"exponential({hop} s)" if phases == 1 else f"erlang({hop} s, {phases})",
    )
    truths = {"delay": delay, "throughput": load, "rotation": lap / (1 - load)}
    return Case(f"{law} hops, {stations} stations, load {load}", make_study(network), truths, scope="ring")


def list_periodic() -> list[Case]:
    sources = traffic(interval="4 ms", size="1000 bit")
    return [
        periodic("2 periodic sources, load 0.2", 2, 10, "10 s"),
        periodic("20 periodic sources, load 0.95", 20, 21, "21 s", precision=0.05),
        periodic("3 periodic sources, load 0.003", 3, 1000, "1000 s", precision=0.1),
        periodic("10 nearly periodic sources, load 0.5", 10, 20, "uniform(19.999 s, 20.001 s)"),
        known(
            "D/M/1, load 0.8",
            link(traffic(interval="1.25 s", size=EXPONENTIAL)),
            queues.renewal_wait(0.8, lambda s: math.exp(-1.25 * s)),
            10,
            precision=0.05,
        ),
        simulated(
            "Periodic and Poisson sources on a ring",
            element("segment", sources, traffic(load=0.2), id="ring", mac="token-ring", service="limited"),
            "2 ms",
        ),
        simulated(
            "Periodic sources on Ethernet",
            element("segment", sources, id="bus", mac="csma-cd"),
            "200 us",
            "collisions",
            precision=0.05,
        ),
    ]


def of_traffic(
    name: str, network: str, wait: Wait, deadline: float, share: float, **attributes: Attribute
) -> Case:
    """The traffic `own` has that `share` of the frames, waits like the others, and has the deadline."""
    truths = wait.list_truths(deadline) | {"throughput": share * wait.throughput}
    return Case(name, make_study(network, **attributes), truths, scope="own")


def late_wait(period: float, jitter: float, load: float) -> Wait:
    """A lone source of very short frames. A frame is queued once its own draw has passed, and those of all
    frames before it."""

    def tail(x: float) -> float:
        return 1 - math.prod(min((x + k * period) / jitter, 1) for k in range(math.ceil(jitter / period)))

    mean = queues.integrate(tail, 0, jitter, 1000)
    square = queues.integrate(lambda x: 2 * x * tail(x), 0, jitter, 1000)
    return Wait(mean, square - mean**2, tail, jitter, load)


def list_timing() -> list[Case]:
    halves = [traffic(interval="40 s", offset=offset, size="1000 bit") for offset in ("3 s", "23 s")]
    own = traffic(id="own", interval="25 s", size="1000 bit", deadline=2)
    rare = traffic(id="own", load=0.001, size=EXPONENTIAL, deadline=4)
    shaky = [traffic(interval=f"{period} s", offset=0, jitter="3 s") for period in (10, 20, 500)]
    return [
        known("Offsets on 10 clocks", link(*halves, stations=10), queues.periodic_wait(10, 20), 0.5),
        known(
            "Jitter of 2.5 periods",
            link(traffic(interval="1000 s", jitter="2500 s", size="1 bit")),
            late_wait(1000, 2500, 1e-6),
            2400,
        ),
        simulated("Offsets and jitter, 4 stations", link(*shaky, stations=4), "5 s"),
        simulated("Offsets and jitter, one clock", link(*shaky, stations=4, synchronised="true"), "8 s"),
        of_traffic(
            "One of 20 periodic sources",
            link(traffic(interval="25 s"), element("station", own, index=1), stations=20),
            queues.periodic_wait(20, 25),
            2,
            1 / 20,
            precision=0.05,
        ),
        of_traffic(
            "A traffic with 0.2% of the frames",
            link(traffic(load=0.499, size=EXPONENTIAL), rare),
            queues.batch_wait(0.5),
            4,
            0.002,
        ),
    ]


def list_heavy_tails() -> list[Case]:
    return [
        poisson("Batches of 10", 0.5, 0.01, batch=10, precision=0.05),
        poisson("Batches of 500", 0.5, 0.01, batch=500, precision=0.2),
        pareto(1.5, 50, frames=10**6),
        pareto(2.2, 20, precision=0.1),
        pareto(3.5, 10, precision=0.05),
        sized(
            "Lognormal sizes, deviation 2 means",
            "lognormal(1000 bit, 2000 bit)",
            queues.lognormal_wait(0.5, 2, 50),
            precision=0.1,
        ),
        sized(
            "Lognormal sizes, deviation 5 means",
            "lognormal(1000 bit, 5000 bit)",
            queues.lognormal_wait(0.5, 5, 60),
            precision=0.1,
        ),
        known(
            "Pareto gaps, shape 1.5",
            link(traffic(interval="pareto(2 s, 1.5)", size=EXPONENTIAL)),
            queues.pareto_gap_wait(0.5, 1.5),
            10,
            precision=0.05,
        ),
    ]


def list_long_runs() -> list[Case]:
    """Each is just long enough for its strands. The ring's delay is that of exhaustive polling."""
    polling = ring(traffic(load=0.6), switchover="3 us", service="exhaustive")
    return [
        poisson("Load 0.9, 26 million frames in 32 strands", 0.9, 0.01, frames=26_000_000),
        Case(
            "Polling ring, 6.5 million frames in 8 strands",
            make_study(polling, frames=6_500_000),
            {"delay": 222.75e-6, "throughput": 0.6},
        ),
        periodic("5 periodic sources, 6.5 million frames in 8 strands", 5, 10, "10 s", frames=6_500_000),
    ]


def list_rare_cases() -> list[Case]:
    return [split(goal, load, n) for goal in ("loss", "miss") for load in (0.2, 0.75) for n in (1, 16)]


def list_cases() -> list[Case]:
    ethernet = element("segment", traffic(load=0.5), id="bus", mac="csma-cd", length="2500 m")
    crowded = element(
        "segment", traffic(load=0.71, size="64 B"), id="bus", mac="csma-cd", length="25 m", stations=8
    )
    bridged = (
        element("segment", traffic(load=0.3, to="b"), id="a", mac="token-ring")
        + element("segment", traffic(load=0.4, size=EXPONENTIAL), id="b", mac="token-ring", buffer=4)
        + element("bridge", id="ab", a="a", b="b")
    )
    return [
        poisson("M/M/1, load 0.5", 0.5, 0.01),
        poisson("M/M/1, load 0.9", 0.9, 0.01, precision=0.05),
        poisson("The same without variance reduction", 0.9, 0.01, precision=0.05, variance_reduction="false"),
        simulated("Two bridged rings", bridged, "2 ms", "loss"),
        simulated("Ethernet, load 0.5", ethernet, "10 ms", "loss", "collisions", precision=0.1),
        simulated("Ethernet, queues that fill slowly", crowded, "300 ms", "loss", precision=0.1),
        polled(100, 0.0011, 1, 0.1),
        polled(3, 1, 2, 0.3),
        *list_periodic(),
        *list_timing(),
        *list_heavy_tails(),
        breaking("Faults of 100 frame times at 1e-5", 1e-5, 100, precision=0.1),
        breaking("Faults of 300 frame times at 3e-5", 3e-5, 300, precision=0.3),
        breaking("Faults of 10,000 frame times at 1e-7", 1e-7, 10000),
        poisson("Load 0.98", 0.98, 0.05, precision=0.2),
        poisson("Miss of 1e-4, load 0.9", 0.9, 1e-4, precision=0.1),
        poisson("Miss of 5e-4, load 0.5", 0.5, 5e-4),
        buffered("Loss of 1e-5, load 0.95", 0.95, 166, precision=0.1),
        buffered("Loss of 5e-4, load 0.8", 0.8, 27),
        poisson("Load 0.98, 200,000 frames", 0.98, 0.05, frames=200000),
        poisson("Load 0.9, 100,000 frames", 0.9, 0.05, frames=100000),
        poisson("Load 0.5, 10,000 frames", 0.5, 0.05, frames=10000),
        simulated("Ethernet, 200,000 frames", ethernet, "10 ms", "loss", "collisions", frames=200000),
        *list_long_runs(),
    ]
