"""The rows of the coverage matrix for ALOHA, and for channels with two states."""

import math
from dataclasses import replace

from . import hard_faults
from .cli import Attribute, element
from .hard_sweeps import REFERENCE_FRAMES, make_study, simulated
from .matrix import Case
from .rings import traffic


def channel(*contents: str, **attributes: Attribute) -> str:
    """It sends a frame of 1000 bits in a second."""
    return element("segment", *contents, id="air", mac="aloha", rate="1000 b/s", **attributes)


def solve_one_buffer(stations: int, load: float, persistence: float) -> dict[str, float]:
    """The chain of slotted ALOHA, by the elimination of Grassmann, Taksar and Heyman. A state is the backlog,
    and whether the last slot was a success, whose sender then has no frame for this one."""
    rate = load / stations
    arrival = -math.expm1(-rate)
    states = [(backlog, sent) for backlog in range(stations + 1) for sent in (0, 1)][:-1]
    moves = [[0.0] * len(states) for _ in states]
    for row, (backlog, sent) in zip(moves, states):
        free = stations - backlog - sent
        none = (1 - persistence) ** backlog
        one = backlog * persistence * none / (1 - persistence)
        for fresh in range(free + 1):
            chance = math.comb(free, fresh) * arrival**fresh * (1 - arrival) ** (free - fresh)
            success = one if fresh == 0 else none if fresh == 1 else 0
            if success > 0:
                row[2 * (backlog + fresh) - 1] += chance * success
            row[2 * (backlog + fresh)] += chance * (1 - success)
    for last in range(len(states) - 1, 0, -1):
        leaving = sum(moves[last][:last])
        for row in moves[:last]:
            row[last] /= leaving
            for target in range(max(last - 3, 0), last):
                row[target] += row[last] * moves[last][target]
    shares = [1.0]
    for state in range(1, len(states)):
        shares.append(sum(share * row[state] for share, row in zip(shares, moves)))
    throughput = sum(shares[1::2]) / sum(shares)
    waiting = sum(share * backlog for share, (backlog, _) in zip(shares, states)) / sum(shares)
    delay = 1 / arrival - 1 / rate + waiting / throughput
    return {"delay": delay, "loss": 1 - throughput / load, "throughput": throughput}


def one_buffer(stations: int, load: float, persistence: float) -> Case:
    network = channel(
        traffic(load=load),
        stations=stations,
        slotted="true",
        buffer=1,
        attempts="unlimited",
        persistence=persistence,
    )
    return Case(
        f"ALOHA, {stations} single buffers, persistence {persistence}",
        make_study(network, precision=0.05, max_frames=10**6),
        solve_one_buffer(stations, load, persistence),
    )


def list_sweeps() -> list[Case]:
    share = 0.05  # of the time, in which each of ten stations sends
    spared = ((1 - share) * math.exp(-share)) ** 9
    return [
        Case(
            "Pure ALOHA without retries",
            make_study(channel(traffic(load=10 * share), attempts=1)),
            {"delay": share / (2 * (1 - share)), "loss": 1 - spared, "throughput": 10 * share * spared},
        ),
        # Each of the four others has its frame in the same slot at one phase in twenty.
        Case(
            "Slotted ALOHA, periodic sources",
            make_study(channel(traffic(interval=20), stations=5, slotted="true", attempts=1)),
            {"delay": 0.5, "loss": 1 - 0.95**4, "throughput": 0.25 * 0.95**4},
        ),
        simulated("Pure ALOHA with retries", channel(traffic(load=0.12)), "50 s", precision=0.05),
        one_buffer(100, 0.3, 0.05),
        one_buffer(100, 0.3, 0.06),
        one_buffer(30, 0.25, 0.17),
        one_buffer(10, 0.01, 0.7),
    ]


def list_injections() -> list[Case]:
    fault = element("fault", kind="breakdown", probability=1e-3, recovery="exponential(30 s)")
    network = channel(traffic(load=0.2), fault, slotted="true")
    case = hard_faults.make_case("ALOHA breakdowns †", network, 1e-3, {"delay": math.nan}, False)
    return [replace(case, reference=make_study(network, frames=REFERENCE_FRAMES))]
