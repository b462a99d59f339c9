"""The injection rows of the coverage matrix. Every medium carries 1000 b/s, so a mean frame takes 1 s."""

import math
import random
from dataclasses import dataclass, replace

from .cli import Attribute, element
from .matrix import Case
from .queues import Function, general_wait, periodic_wait


@dataclass(frozen=True)
class Law:
    """A time in seconds, or a size in the seconds that it takes."""

    text: str
    mean: float
    square: float
    survival: Function = lambda time: math.nan


def exponential(mean: float) -> Law:
    return Law(f"exponential({mean})", mean, 2 * mean**2, lambda time: math.exp(-time / mean))


def rarely_long(short: float, long: float, chance: float) -> Law:
    return Law(
        f"choice({short}: {1 - chance}, {long}: {chance})",
        short + chance * (long - short),
        short**2 + chance * (long**2 - short**2),
        lambda time: 1 if time < short else chance if time < long else 0,
    )


def pareto(mean: float, shape: float) -> Law:
    least = mean * (shape - 1) / shape
    square = shape * least**2 / (shape - 2) if shape > 2 else math.inf
    return Law(f"pareto({mean}, {shape})", mean, square, lambda time: math.pow(min(least / time, 1), shape))


CONSTANT_SIZE = Law("1000 bit", 1, 1)
EXPONENTIAL_SIZE = Law("exponential(1000 bit)", 1, 2)
LOGNORMAL_SIZE = Law("lognormal(1000 bit, 2000 bit)", 1, 5)
PARETO_SIZE = Law("pareto(1000 bit, 2.5)", 1, pareto(1, 2.5).square)


def make_case(
    name: str, segment: str, probability: float, truths: dict[str, float], direct: bool, **study: Attribute
) -> Case:
    if direct:
        study["direct"] = probability
    study.setdefault("measure", "miss" if "deadline" in study else "delay")
    injection = element(
        "injection",
        id="study",
        network="net",
        confidence=0.95,
        from_=probability,
        to=probability,
        points=1,
        **study,
    )
    method = "direct" if direct else "injection"
    elements = [element("network", segment, id="net"), injection]
    return Case(f"{method.capitalize()}: {name}", elements, truths, method, probability)


def link(recovery: Law, probability: float, stations: int = 1, **traffic: Attribute) -> str:
    fault = element("fault", kind="breakdown", probability=probability, recovery=recovery.text)
    source = element("traffic", **traffic)
    return element("segment", source, fault, id="link", mac="link", rate="1000 b/s", stations=stations)


def queue_delay(
    name: str,
    recovery: Law,
    probability: float,
    *,
    size: Law = EXPONENTIAL_SIZE,
    load: float = 0.5,
    batch: float = 1,
    direct: bool = False,
    **study: Attribute,
) -> Case:
    """Pollaczek and Khinchine, with geometric batches, and a repair as part of the frame before it."""

    def wait(chance: float) -> float:
        mean = size.mean + chance * recovery.mean
        square = size.square + (chance * (2 * size.mean * recovery.mean + recovery.square) if chance else 0)
        return (load * square / 2 + (batch - 1) * mean) / (1 - load * mean)

    truths = {"delay": wait(probability)}
    if "fault_free" in study:
        truths["delay-fault-free"] = wait(0)
    segment = link(recovery, probability, load=load, size=size.text, batch=batch)
    return make_case(name, segment, probability, truths, direct, **study)


def solve_queue(load: float, recovery: Law, probability: float, deadline: float) -> float:
    """The chance of missing the deadline behind constant frames. The higher moments do not enter it."""

    def survival(time: float) -> float:
        return 1 if time < 1 else probability * recovery.survival(time - 1)

    moments = 1 + probability * recovery.mean, math.nan, math.nan
    return general_wait(load, survival, moments, deadline).tail(deadline)


def queue_miss(
    name: str, recovery: Law, probability: float, direct: bool = False, **study: Attribute
) -> Case:
    load, deadline = 0.5, 5
    truths = {"miss": solve_queue(load, recovery, probability, deadline)}
    if "fault_free" in study:
        truths["miss-fault-free"] = solve_queue(load, recovery, 0, deadline)
    segment = link(recovery, probability, load=load, size=CONSTANT_SIZE.text)
    return make_case(name, segment, probability, truths, direct, deadline=deadline, **study)


RING_STATIONS, RING_HOP, RING_LOAD = 10, 0.01, 0.5


def token_ring(recovery: Law, probability: float) -> str:
    return element(
        "segment",
        element("traffic", load=RING_LOAD, size=EXPONENTIAL_SIZE.text),
        element("fault", kind="token-loss", return_="next", probability=probability, recovery=recovery.text),
        id="ring",
        mac="token-ring",
        rate="1000 b/s",
        stations=RING_STATIONS,
        switchover=RING_HOP,
        service="exhaustive",
    )


def ring_delay(name: str, recovery: Law, probability: float, direct: bool = False) -> Case:
    """Symmetric exhaustive polling. A token that returns at the next station only makes one hop longer."""
    mean = RING_HOP + probability * recovery.mean
    variance = probability * recovery.square - (probability * recovery.mean) ** 2
    work = RING_LOAD * EXPONENTIAL_SIZE.square + mean * (RING_STATIONS - RING_LOAD)
    wait = variance / (2 * mean) + work / (2 * (1 - RING_LOAD))
    return make_case(name, token_ring(recovery, probability), probability, {"delay": wait}, direct)


def periodic_delay(name: str, sources: int, period: int, direct: bool = False) -> Case:
    """The fault is too short to change the wait."""
    wait = periodic_wait(sources, period).mean
    segment = link(exponential(1e-3), 1e-3, sources, interval=period, size=CONSTANT_SIZE.text)
    return make_case(name, segment, 1e-3, {"delay": wait}, direct)


def count_periodic_misses(sources: int, period: int, recovery: Law, deadline: float) -> float:
    """The mean misses that an exponential repair causes where none occurs without it, by Lindley's recursion
    over random phases. It is good to 0.5%."""
    trials, misses = 200_000, 0
    draw = random.Random(1)
    for _ in range(trials):
        phases = sorted(draw.uniform(0, period) for _ in range(sources))
        # The queue has reached its cycle by the second period.
        failing, frame, free_at = sources + draw.randrange(sources), 0, 0.0
        while True:
            arrival = frame // sources * period + phases[frame % sources]
            if frame > failing and free_at <= arrival:
                break
            misses += free_at - arrival > deadline
            free_at = max(free_at, arrival) + 1
            free_at += draw.expovariate(1 / recovery.mean) if frame == failing else 0
            frame += 1
    return misses / trials


def list_periodic_misses() -> list[Case]:
    sources, period, recovery = 4, 10, exponential(5)

    def case(name: str, probability: float, miss: float, direct: bool = False, **study: Attribute) -> Case:
        segment = link(recovery, probability, sources, interval=period, size=CONSTANT_SIZE.text)
        return make_case(name, segment, probability, {"miss": miss}, direct, **study)

    # So rare a fault adds nothing visible.
    clashes = periodic_wait(sources, period).tail(0.5)
    each = count_periodic_misses(sources, period, recovery, 4)
    return [
        case("periodic, misses by clashes", 1e-6, clashes, deadline=0.5, affected=100),
        case("periodic, misses by faults", 1e-5, 1e-5 * each, deadline=4),
        case("periodic, misses by faults", 1e-3, 1e-3 * each, True, deadline=4, precision=0.15),
    ]


def solve_buffer(load: float, places: int, repair: float, probability: float) -> float:
    """The loss of an M/M/1/K queue with exponential repairs. Its Markov chain has a working and a broken
    state for each backlog, and the flows across each cut balance."""
    working, broken, total = 1.0, 0.0, 0.0
    for _ in range(places):
        broken = load * (broken + probability * working) / (load * (1 - probability) + 1 / repair)
        total += working + broken
        working = load * (working + broken)
    full = working + load * broken * repair
    return full / (total + full)


def queue_loss(name: str, places: int, repair: float, probability: float, **study: Attribute) -> Case:
    segment = breaking_link({"fault": (probability, repair)}, buffer=places)
    truths = {"loss": solve_buffer(0.5, places, repair, probability)}
    return make_case(name, segment, probability, truths, False, measure="loss", **study)


def breaking_queue(name: str, deadline: float, probability: float, miss: float, **study: Attribute) -> Case:
    """The queue of van Moorsel et al., whose frames take 0.75 s. `miss` is from its Markov chain."""
    segment = link(exponential(30), probability, arrivals=1, size="exponential(750 bit)")
    return make_case(
        name, segment, probability, {"miss": miss}, False, deadline=deadline, deadline_on="response", **study
    )


def breaking_link(faults: dict[str, tuple[float, float]], **attributes: Attribute) -> str:
    """Each fault has an id, a probability and the mean of its exponential repair."""
    source = element("traffic", load=0.5, size=EXPONENTIAL_SIZE.text)
    breakdowns = [
        element("fault", id=name, kind="breakdown", probability=chance, recovery=exponential(repair).text)
        for name, (chance, repair) in faults.items()
    ]
    return element("segment", source, *breakdowns, id="link", mac="link", rate="1000 b/s", **attributes)


def two_faults_delay(name: str) -> Case:
    """Short and frequent repairs beside long and rare ones, by Pollaczek and Khinchine."""
    faults = {"short": (1e-3, 10.0), "long": (1e-5, 100.0)}
    mean = 1 + sum(chance * repair for chance, repair in faults.values())
    variance = 1 + sum((2 - chance) * chance * repair**2 for chance, repair in faults.values())
    wait = 0.5 * (variance + mean**2) / (2 * (1 - 0.5 * mean))
    return make_case(name, breaking_link(faults), 1e-3, {"delay": wait}, False, precision=0.02)


def two_faults_share(name: str) -> Case:
    """The faults are so rare that their losses add up. Few of the short repairs lose any frame."""
    faults, places = {"short": (1e-5, 8.0), "long": (1e-7, 60.0)}, 20
    level = solve_buffer(0.5, places, 1, 0)
    adds = {key: solve_buffer(0.5, places, repair, p) - level for key, (p, repair) in faults.items()}
    share = adds["short"] / (level + sum(adds.values()))
    segment = breaking_link(faults, buffer=places)
    return replace(make_case(name, segment, 1e-5, {"share": share}, False, measure="loss"), scope="short")


def faults_apart(name: str, direct: bool = False) -> Case:
    """A ring and a link that carry as many frames, and whose faults have different opportunities."""
    ring = ring_delay(name, exponential(5), 1e-4)
    queue = queue_delay(name, exponential(50), 1e-4)
    segments = token_ring(exponential(5), 1e-4) + breaking_link({"fault": (1e-4, 50)})
    wait = (ring.truths["delay"] + queue.truths["delay"]) / 2
    return make_case(name, segments, 1e-4, {"delay": wait}, direct, precision=0.05)


def list_cases() -> list[Case]:
    ordinary, long = exponential(20), rarely_long(2, 200, 0.01)
    return [
        queue_delay("ordinary", ordinary, 1e-4),
        queue_delay("ordinary, both strata simulated", ordinary, 1e-4, fault_free="simulated"),
        queue_miss("ordinary misses", ordinary, 1e-4),
        queue_miss("ordinary misses, both strata simulated", ordinary, 1e-4, fault_free="simulated"),
        queue_delay("a few long recoveries", long, 1e-4),
        queue_delay("a few long recoveries, short period", long, 1e-5, affected=50),
        queue_miss("misses by a few long recoveries", long, 1e-4),
        queue_delay("lognormal recoveries", Law("lognormal(5, 15)", 5, 250), 1e-4),
        queue_delay("Pareto recoveries", pareto(10, 2.5), 1e-4),
        queue_miss("misses by Pareto recoveries", pareto(10, 2.5), 1e-4),
        queue_delay("recoveries without a variance", pareto(10, 1.8), 1e-4),
        queue_delay("lognormal sizes", ordinary, 1e-4, size=LOGNORMAL_SIZE, fault_free="simulated"),
        queue_delay(
            "Pareto sizes", ordinary, 1e-4, size=PARETO_SIZE, fault_free="simulated", max_batches=10000
        ),
        queue_delay("batches", exponential(50), 1e-5, batch=5),
        queue_delay("load 0.95", exponential(50), 1e-5, load=0.95, affected=1000),
        queue_delay("load 0.98", exponential(50), 1e-5, load=0.98, affected=1000, max_batches=1000),
        ring_delay("token loss", exponential(5), 1e-5),
        ring_delay("token loss, a few long recoveries", rarely_long(2, 100, 0.01), 1e-5),
        queue_loss("losses", 20, 20, 1e-6),
        queue_loss("losses, fault-free by splitting", 29, 10, 1e-8, fault_free="simulated", precision=0.15),
        breaking_queue(
            "breaking queue, fault-free by splitting", 62.17, 1e-9, 1.96506e-8, fault_free="simulated"
        ),
        breaking_queue("breaking queue, second faults", 20.72, 1e-3, 7.9675e-2),
        queue_delay("second faults", ordinary, 2e-3, precision=0.05),
        queue_loss("losses, frequent faults", 5, 20, 1e-2, affected=50, precision=0.03),
        ring_delay("token loss, second faults", exponential(5), 5e-4),
        two_faults_delay("two faults on a link"),
        two_faults_share("two faults that lose frames"),
        faults_apart("faults on a ring and a link"),
        periodic_delay("periodic", 10, 12),
        *list_periodic_misses(),
        periodic_delay("periodic", 4, 10, direct=True),
        queue_delay("ordinary", ordinary, 1e-3, direct=True, affected=50),
        queue_miss("ordinary misses", ordinary, 1e-3, direct=True, affected=50),
        ring_delay("token loss, a few long recoveries", rarely_long(2, 100, 0.01), 1e-5, direct=True),
        faults_apart("faults on a ring and a link", direct=True),
    ]
