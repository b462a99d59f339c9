"""Injection studies."""

from .cli import Attribute, Results, Runner, element
from .rings import ring, traffic
from .table import Table

DEADLINE = 20.72
CHECK = 0.02
CHECK_OF_RATIOS = 0.1  # allocations and speed-ups are ratios of estimated variances, and have no interval


def breakdown_queue(probability: float) -> str:
    fault = element("fault", kind="breakdown", probability=probability, recovery="exponential(30 s)")
    link = element(
        "segment",
        traffic(arrivals=1, size="exponential(750 bit)"),
        fault,
        id="queue",
        mac="link",
        rate="1 kb/s",
    )
    return element("network", link, id="net")


def breakdown_study(**attributes: Attribute) -> str:
    return element(
        "injection",
        id="study",
        network="net",
        deadline=DEADLINE,
        deadline_on="response",
        affected=500,
        fault_free="plain",
        **attributes,
    )


def breakdowns(runner: Runner) -> Table:
    table = Table(
        "A queue with breakdowns",
        f"""This is the queue of van Moorsel et al. (1991). Frames arrive as a Poisson process at rate 1,
        and are served at rate 4/3 in exponential times. After each frame, with probability p, the server
        needs an exponential repair of mean 30. The values are probabilities of a response time above
        {DEADLINE}. They come from one run at p = 1e-4, with an affected period of 500 and both strata
        simulated. The published fault-free run was too short to see the misses of the plain queue,
        1.0011e-3, so the published values are low by about that much. The paper also neglects a second fault
        within an affected period, which adds 6% at p = 1e-3.""",
        "Exact or check",
        "Van Moorsel et al.",
    )
    results = runner.run(
        breakdown_queue(1e-4),
        breakdown_study(precision=0.1 / runner.effort**0.5, from_=1e-7, to=1e-3, points=5),
    )
    table.add("No faults", results.get("miss-fault-free", method="injection"), "1.0011e-3")
    for probability, exact, paper in [
        ("1e-7", "1.0085e-3", "4.62e-5"),
        ("1e-6", "1.0751e-3", "1.10e-4"),
        ("1e-5", "1.7417e-3", "7.41e-4"),
        ("1e-4", "8.4485e-3", "7.06e-3"),
        ("1e-3", "7.9675e-2", "7.03e-2"),
    ]:
        table.add(
            f"p = {probability}", results.get("miss", method="injection", x=float(probability)), exact, paper
        )
    for name, metric, check in ("Best allocation", "allocation-optimal", "0.56"), (
        "Speed-up",
        "speedup-optimal",
        "9.2",
    ):
        table.add(
            f"{name} at 1e-4",
            results.get(metric, method="injection", x=1e-4),
            check,
            uncertainty=CHECK_OF_RATIOS,
        )
    return table


LOSS = 5e-5
# Frame size and load; then the check's and the published miss probability, best allocation and speed-up.
TOKEN_LOSS = [
    (1280, 0.25, ("1.56e-4", "1.3e-4"), ("0.53", "0.64"), ("6.5", "9.3")),
    (1280, 0.5, ("1.55e-2", "1.1e-2"), ("0.10", "0.09"), ("1.2", "1.0")),
    (1280, 0.75, ("0.98", "0.80"), None, None),
    (2560, 0.25, ("3.15e-5", "2.8e-5"), ("0.98", "0.98"), ("19.4", "18.2")),
    (2560, 0.5, ("4.90e-4", "4.3e-4"), ("0.46", "0.57"), ("5.6", "8.3")),
    (2560, 0.75, ("8.66e-2", "5.26e-2"), ("0.08", "0.12"), ("1.1", "1.1")),
    (3840, 0.25, ("1.43e-5", "1.3e-5"), ("0.98", "0.99"), ("19.4", "18.0")),
    (3840, 0.5, ("2.81e-4", "2.5e-4"), ("0.76", "0.94"), ("13.3", "19.7")),
    (3840, 0.75, ("1.69e-2", "1.2e-2"), ("0.13", "0.16"), ("1.3", "1.5")),
]


def run_token_loss(runner: Runner, size: int, load: float, **attributes: Attribute) -> Results:
    target = 20 * size / 1e8
    fault = element(
        "fault", kind="token-loss", probability=LOSS, recovery=f"uniform({target / 2}, {1.5 * target})"
    )
    segment = ring(
        traffic(load=load, size=size),
        fault,
        stations=20,
        rate="100 Mb/s",
        service="limited",
        switchover="4.22 us",
    )
    study = element(
        "injection",
        id="study",
        network="net",
        deadline=2 * target,
        affected=1000,
        from_=LOSS,
        to=LOSS,
        points=1,
        precision=0.1 / runner.effort**0.5,
        max_batches=round(2e4 * runner.effort),
        **attributes,
    )
    return runner.run(element("network", segment, id="net"), study)


def token_loss(runner: Runner) -> Table:
    table = Table(
        "Token loss on FDDI",
        """This is the polling model of van Moorsel et al. (FDDI): a 1-limited ring of 20 stations at 100
        Mb/s, with constant frames and hops of 4.22 µs. The target rotation time is that of 20 frames. The
        deadline for waiting is twice the target, and the recovery is uniform on 0.5 to 1.5 times the
        target. The fault has p = 5e-5, and the affected period is 1000.

        The published miss probability is lower than the check's in each of the nine cases. A hop of 3.8
        µs would bring eight of them within about 10%; why is not known. At 1280 bit and load 0.75 the
        ring runs at 99.7% of its capacity, so a fault does not fade. The check there is a direct
        simulation, and the injection result must not be marked ok.

        The check neglects second faults, as the paper does. At load 0.25 they add some 7% with 2560 bit, and
        about a sixth with 3840 bit, where the next table has a direct simulation. Up to load 0.5 the
        fault-free misses are mostly too rare for plain batches, and come from splitting. The best
        allocation and its speed-up are those of two plain strata all the same.""",
        "Check",
        "Van Moorsel et al.",
    )
    for size, load, miss, allocation, speedup in TOKEN_LOSS:
        results = run_token_loss(runner, size, load)
        case = f"{size} bit, load {load}"
        table.add(f"{case}: miss", results.get("miss", method="injection", x=LOSS), *miss, CHECK)
        for name, metric, values in ("best allocation", "allocation-optimal", allocation), (
            "speed-up",
            "speedup-optimal",
            speedup,
        ):
            if values:
                table.add(
                    f"{case}: {name}",
                    results.get(metric, method="injection", x=LOSS),
                    *values,
                    CHECK_OF_RATIOS,
                )
    return table


def strata(runner: Runner) -> Table:
    table = Table(
        "The strata, and direct simulation",
        """The values are miss probabilities in the same model. The check at 3840 bit and load
        0.25 is a direct simulation, and so has the second faults that matter there.""",
        "Check",
        "Van Moorsel et al.",
    )
    results = run_token_loss(runner, 2560, 0.5, direct=LOSS)
    table.add(
        "2560 bit, load 0.5: affected",
        results.get("miss-affected", method="injection"),
        "7.53e-3",
        "(6.98 ± 0.58)e-3",
        CHECK,
    )
    table.add(
        "2560 bit, load 0.5: fault-free",
        results.get("miss-fault-free", method="injection"),
        "7.4e-5",
        "(4.91 ± 2.80)e-5",
        CHECK,
    )
    table.add(
        "2560 bit, load 0.5: direct", results.get("miss", method="direct", x=LOSS), "4.97e-4", "", CHECK
    )
    results = run_token_loss(runner, 3840, 0.25, direct=LOSS)
    for method in "injection", "direct":
        estimate = results.get("miss", method=method, x=LOSS)
        table.add(f"3840 bit, load 0.25: {method}", estimate, "1.85e-5", "", 0.13 / 1.85)
    return table


TABLES = [breakdowns, token_loss, strata]
