"""CAN: its tables of the validation page, and its rows of the coverage matrix."""

import math

from . import hard_faults, queues
from .cli import ROOT, Attribute, Estimate, Runner, element
from .hard_sweeps import REFERENCE_FRAMES, make_study
from .matrix import Case
from .rings import MICROSECONDS, traffic
from .table import Table

# Eight bytes with a standard identifier, at worst. At this many bits a second a frame takes 1 s.
FRAME_BITS = 135
INTERMISSION = 3
ERROR_FRAMES = range(17, 24)


def bus(*messages: str, fault: str = "", **attributes: Attribute) -> str:
    """Each message has a station of its own."""
    stations = [element("station", message, index=i + 1) for i, message in enumerate(messages)]
    return element("segment", *stations, fault, id="bus", mac="can", stations=len(messages), **attributes)


def rank(arrivals: list[float]) -> list[str]:
    return [traffic(id=f"m{i + 1}", identifier=i + 1, arrivals=rate) for i, rate in enumerate(arrivals)]


def cobham(loads: list[float], index: int) -> float:
    """The mean wait of one of several Poisson messages, in frame times."""
    return min(sum(loads), 1) / 2 / (1 - sum(loads[:index])) / (1 - sum(loads[: index + 1]))


def wait_with_errors(load: float, hits: list[float], silence: hard_faults.Law) -> float:
    """The mean time until a frame's last attempt starts, in frame times. `hits` has the probability that an
    attempt ends at each bit. The failures before a success are geometric, and the bus is an M/G/1 queue."""
    failure = sum(hits)
    lengths = [
        (chance / failure / len(ERROR_FRAMES), (bit + 1 + error) / FRAME_BITS)
        for bit, chance in enumerate(hits)
        for error in ERROR_FRAMES
    ]
    mean = sum(chance * length for chance, length in lengths)
    variance = sum(chance * (length - mean) ** 2 for chance, length in lengths)
    mean, variance = mean + silence.mean, variance + silence.square - silence.mean**2
    failures = failure / (1 - failure)
    service = 1 + failures * mean
    square = service**2 + failures * variance + failures / (1 - failure) * mean**2
    return failures * mean + load * square / (2 * (1 - load * service))


NO_SILENCE = hard_faults.Law("0", 0, 0)


def list_hits(bit_error_rate: float) -> list[float]:
    return [bit_error_rate * (1 - bit_error_rate) ** bit for bit in range(FRAME_BITS - INTERMISSION)]


def frame_times(runner: Runner) -> Table:
    table = Table(
        "CAN frames",
        """One saturated station sends at 500 kb/s, with a data rate of 2 Mb/s. The values are the times of a
        frame in µs, from the goodput. The references are counted from the fields of a frame; those for random
        data are the mean lengths of 114.3 and 135.1 bits that a separate program found.""",
        "Counted",
    )
    for extended, fd, size, stuffing, counted in (
        (False, False, 8, "none", "222.00"),
        (False, False, 8, "random", "228.6"),
        (False, False, 8, "worst", "270.00"),
        (True, False, 8, "random", "270.2"),
        (True, False, 8, "worst", "320.00"),
        (False, True, 8, "worst", "123.00"),
        (False, True, 64, "none", "333.00"),
        (True, True, 64, "worst", "452.00"),
    ):
        source = traffic(load="saturated", payload=f"{size} B", extended=extended, fd=fd)
        share = runner.sweep(bus(source, data_rate="2 Mb/s", stuffing=stuffing), 2e4).get("goodput", "bus")
        time = Estimate(1 / share.value, 1 / share.high, 1 / share.low, share.status).scaled(16 * size)
        name = f"{29 if extended else 11}-bit{' FD' if fd else ''}, {size} B, stuffing {stuffing}"
        table.add(name, time, counted, uncertainty=2e-4 if stuffing == "random" else 0)
    return table


def delays(runner: Runner) -> Table:
    table = Table(
        "CAN with Poisson messages",
        """Four messages of 270 µs each take a fifth of the bus. Their waits are those of Cobham (1954). With
        bit errors, the bus is an M/G/1 queue whose service includes the failed attempts. The values are mean
        delays in µs.""",
        "Exact",
    )
    messages = rank([0.2 / 270e-6] * 4)
    results = runner.sweep(bus(*messages, stuffing="worst"), 6e5)
    for i in range(4):
        exact = 270 * cobham([0.2] * 4, i)
        table.add(f"Rank {i + 1}", results.get("delay", f"m{i + 1}").scaled(MICROSECONDS), f"{exact:.1f}")
    results = runner.sweep(bus(*messages, stuffing="worst", bit_error_rate=5e-4), 1e6)
    exact = 270 * wait_with_errors(0.8, list_hits(5e-4), NO_SILENCE)
    table.add("All, bit error rate 5e-4", results.get("delay").scaled(MICROSECONDS), f"{exact:.1f}")
    return table


def bounds(runner: Runner) -> Table:
    table = Table(
        "CAN's worst cases",
        """The values are response times in µs at 125 kb/s, and the references come from the separate analyser
        pyCPA. The three messages have 7 bytes each, and periods of 2.5, 3.5 and 3.5 ms. The SAE benchmark is
        that of the example.""",
        "pyCPA",
    )
    periods = enumerate(("2.5 ms", "3.5 ms", "3.5 ms"))
    three = [traffic(id=f"m{i}", identifier=i, size="7 B", interval=period) for i, period in periods]
    results = runner.sweep(bus(*three, rate="125 kb/s", stuffing="worst", synchronised="true"), 1e4)
    for i, known in enumerate(("2000", "3000", "3500")):
        bound = results.get("response-max", f"m{i}", method="bound")
        table.add(f"Three messages, bound of rank {i + 1}", bound.scaled(MICROSECONDS), known)
    longest = results.get("response-max", "m2").value * MICROSECONDS
    table.add("The same, longest simulated with one clock", Estimate(longest), "3500")
    example = ROOT / "data/examples/can-sae.lanw"
    results = runner.run_file(example, "--study=delays", "--set=delays.frames=10000")
    for i, known in (1, "1440"), (7, "5040"), (8, "8400"), (12, "19280"), (15, "29240"), (17, "29760"):
        bound = results.get("response-max", f"m{i}", method="bound")
        table.add(f"SAE benchmark, bound of rank {i}", bound.scaled(MICROSECONDS), known)
    return table


TABLES = [frame_times, delays, bounds]


def slow_bus(*messages: str, fault: str = "", **attributes: Attribute) -> str:
    return bus(*messages, fault=fault, rate=FRAME_BITS, stuffing="worst", **attributes)


def ranked(name: str, loads: list[float], index: int, **attributes: Attribute) -> Case:
    study = make_study(slow_bus(*rank(loads)), **attributes)
    return Case(f"CAN, {name}", study, {"delay": cobham(loads, index)}, scope=f"m{index + 1}")


def with_errors(rate: str, **attributes: Attribute) -> Case:
    hits = list_hits(float(rate))
    truths = {"delay": wait_with_errors(0.6, hits, NO_SILENCE), "collisions": 1 / (1 - sum(hits)) - 1}
    network = slow_bus(*rank([0.3, 0.3]), bit_error_rate=rate)
    return Case(f"CAN, bit error rate {rate}", make_study(network, **attributes), truths)


def list_sweeps() -> list[Case]:
    periodic = [traffic(id=f"m{i}", identifier=i, interval="12 s") for i in range(10)]
    lone = slow_bus(traffic(interval="10 s"), bit_error_rate=1e-7)
    mixed = bus(
        traffic(id="urgent", identifier=1, interval="2 ms", jitter="0.5 ms")
        + traffic(identifier=9, arrivals=300, fd="true", size="64 B"),
        traffic(identifier=5, interval="1 ms")
        + traffic(identifier=7, interval="5 ms", size="32 B", fd="true"),
        data_rate="2 Mb/s",
        queue="fifo",
    )
    return [
        ranked("last of 4 at load 0.9", [0.225] * 4, 3, precision=0.05),
        ranked("a rare last message", [0.4, 0.4, 0.0005], 2, precision=0.1),
        ranked("second of 3 at load 1.3", [0.3, 0.3, 0.7], 1, frames=200000),
        Case(
            "CAN, 10 periodic messages",
            make_study(slow_bus(*periodic)),
            {"delay": queues.periodic_wait(10, 12).mean, "utilisation": 10 / 12},
        ),
        with_errors("5e-4"),
        with_errors("1e-6"),
        Case(
            "CAN, misses by errors alone",
            make_study(lone, deadline=0.1, precision=0.2),
            {"miss": sum(list_hits(1e-7))},
        ),
        Case(
            "CAN, a message in a FIFO queue †",
            make_study(mixed, deadline="0.6 ms"),
            dict.fromkeys(["delay", "delay-p99", "miss"], math.nan),
            scope="urgent",
            reference=make_study(mixed, deadline="0.6 ms", frames=REFERENCE_FRAMES),
        ),
    ]


def inject(name: str, silence: hard_faults.Law, probability: float, direct: bool = False) -> Case:
    fault = element("fault", kind="bit-error", probability=probability, recovery=silence.text)
    bits = FRAME_BITS - INTERMISSION
    truths = {"delay": wait_with_errors(0.6, [probability / bits] * bits, silence)}
    return hard_faults.make_case(name, slow_bus(*rank([0.3, 0.3]), fault=fault), probability, truths, direct)


def list_injections() -> list[Case]:
    def miss_alone(name: str, probability: float, **study: Attribute) -> Case:
        """A frame is late just if its first attempt is hit, so a second error adds nothing."""
        fault = element("fault", kind="bit-error", probability=probability, recovery=0)
        lone = slow_bus(traffic(interval="10 s"), fault=fault)
        truths = {"miss": probability}
        return hard_faults.make_case(name, lone, probability, truths, False, deadline=0.1, **study)

    return [
        inject("CAN bit errors", NO_SILENCE, 1e-3),
        inject("CAN bit errors with a silence", hard_faults.exponential(20), 1e-4),
        miss_alone("CAN misses by errors alone", 1e-5),
        miss_alone("CAN misses by errors that overlap", 0.05, precision=0.01),
        inject("CAN bit errors with a silence", hard_faults.exponential(20), 1e-3, direct=True),
    ]
