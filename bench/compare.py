"""Measures lanwright-cli beside its peers, and prints the ratios as a Markdown table. bench/run calls it.

Rates are delivered frames per second of processor time, start-up and output included. The sides of a ratio
run in turn, several times, and the best of each counts, since a busy machine only ever slows a run down.
"""

import argparse
import csv
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Callable, Iterator

import workloads

ROOT = Path(__file__).resolve().parents[1]
PEERS = ROOT / "bench" / "peers"
CAMPUS_EXAMPLE = ROOT / "data" / "examples" / "campus.lanw"
FDDI_EXAMPLE = ROOT / "data" / "examples" / "fddi-token-loss.lanw"


@dataclass
class Usage:
    output: str
    processor: float
    wall: float
    megabytes: float


@dataclass
class Comparison:
    name: str
    ours: Callable[[], float]
    theirs: Callable[[], float]
    unit: str = "/s"


def run(*command: str | Path, keep_output: bool = True) -> Usage:
    start = time.perf_counter()
    sink = subprocess.PIPE if keep_output else subprocess.DEVNULL
    with subprocess.Popen(command, stdout=sink, stderr=subprocess.DEVNULL, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    if status != 0:
        raise SystemExit(f"This failed: {' '.join(map(str, command))}")
    return Usage(output, usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1024)


def peer_rate(*command: str | Path) -> float:
    usage = run(*command)
    delivered = re.search(r"\bn=(\d+)", usage.output)
    if not delivered:
        raise SystemExit(f"{command[0]} did not say how many frames it delivered.")
    return int(delivered[1]) / usage.processor


class Bench:
    def __init__(self, cli: Path, peers: Path, folder: Path) -> None:
        self.cli, self.peers, self.project = cli, peers, folder / "bench.lanw"

    def run_file(self, project: Path, jobs: int, *options: str) -> Usage:
        return run(self.cli, "run", project, f"--jobs={jobs}", "--csv=-", *options, keep_output=False)

    def run_sweep(self, network: str, frames: float, jobs: int = 1, study: str = "") -> Usage:
        self.project.write_text(workloads.sweep(network, f'frames="{frames:.0f}" {study}'))
        return self.run_file(self.project, jobs)

    def rate(self, network: str, frames: float, hops: float = 1) -> Callable[[], float]:
        return lambda: frames * hops / self.run_sweep(network, frames).processor

    def run_cells(self, jobs: int) -> Usage:
        return self.run_file(FDDI_EXAMPLE, jobs, "--study=cells", "--set=cells.fault-free=plain")

    def run_unrelated(self, count: int) -> float:
        start = time.perf_counter()
        command = [str(self.peers / "queue-lindley"), "3e8"]
        for process in [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(count)]:
            process.wait()
        return count / (time.perf_counter() - start)

    def compare_rates(self) -> Iterator[Comparison]:
        ethernet, ring = self.rate(workloads.ethernet(), 1e7), self.rate(workloads.ring(0.9), 4e7)
        ns2 = ["ns", str(PEERS / "ethernet-ns2.tcl"), "T", "20", "chan", "Channel/NoDup"]
        ns3 = [str(self.peers / "ethernet-ns3"), "10", "0.5", "1", "ns3::PriorityQueueScheduler"]
        simpy = ["/usr/bin/python3", str(PEERS / "ring-simpy.py"), "0.9", "3e4"]
        yield Comparison("Ethernet, against tuned ns-2", ethernet, partial(peer_rate, *ns2))
        yield Comparison("Ethernet, against tuned ns-3", ethernet, partial(peer_rate, *ns3))
        yield Comparison("Ring at load 0.9, against the textbook heap", ring,
                         partial(peer_rate, self.peers / "ring-heap", "0.9", "1e6"))
        yield Comparison("Ring at load 0.9, against SimPy", ring, partial(peer_rate, *simpy))
        for mac in ["token-ring", "ieee-802.5", "ring-bus", "fddi"]:
            yield Comparison(f"`{mac}` at load 0.1, against 0.9", self.rate(workloads.ring(0.1, mac), 2e7),
                             self.rate(workloads.ring(0.9, mac), 2e7))
        yield Comparison("Exponential hops at load 0.1, against constant hops at 0.9",
                         self.rate(workloads.ring(0.1, hop="exponential(1.1 us)"), 2e7), ring)
        yield Comparison("Periodic sources, against Poisson", self.rate(workloads.periodic_ring(), 4e7), ring)
        yield Comparison("Periodic sources of three periods with jitter, against Poisson",
                         self.rate(workloads.periodic_ring((0.55, 0.3, 0.15), "20 ms"), 4e7), ring)
        yield Comparison("CAN with Poisson traffic, against the ring",
                         self.rate(workloads.poisson_can(), 1e7), ring)
        for count in (150, 2000):
            yield Comparison(f"CAN with {count} periodic messages, against the ring",
                             self.rate(workloads.can(count), 1e7), ring)
        yield Comparison("Wi-Fi with 10 saturated stations, against ns-3",
                         self.rate(workloads.wifi("saturated"), 2e7),
                         partial(peer_rate, self.peers / "wifi-ns3", "--n=10", "--duration=4"))
        yield Comparison("Wi-Fi at load 0.001, against 0.4", self.rate(workloads.wifi("0.001"), 1e7),
                         self.rate(workloads.wifi("0.4"), 1e7))
        yield Comparison("Wi-Fi with 1000 stations at load 0.2, against 10",
                         self.rate(workloads.wifi("0.2", 1000), 1e7), self.rate(workloads.wifi("0.2"), 1e7))
        for mac in ["tdma", "plca"]:
            yield Comparison(f"`{mac}` at load 0.001, against 0.7",
                             self.rate(workloads.turns(mac, 0.001), 2e7),
                             self.rate(workloads.turns(mac, 0.7), 2e7))
        yield Comparison("Slotted ALOHA at load 0.001, against 0.2",
                         self.rate(workloads.aloha(0.001), 2e7), self.rate(workloads.aloha(0.2), 2e7))
        yield Comparison("Ring of 1000 stations, against 100",
                         self.rate(workloads.ring(0.9, stations=1000), 4e7), ring)
        yield Comparison("M/M/1 link, against the bare Lindley recursion", self.rate(workloads.link(), 1e8),
                         partial(peer_rate, self.peers / "queue-lindley", "4e8"))
        many, few = (self.rate(workloads.bridged(n, 10), 1e7, workloads.HOPS_A_FRAME) for n in (100, 10))
        yield Comparison("100 bridged segments against 10, per frame and hop", many, few)

    def compare_threads(self) -> Iterator[Comparison]:
        loads = 'vary="load" from="0.1" to="0.9"'
        injection = ["--study=paper", "--set=paper.precision=0.02"]
        studies: dict[str, Callable[[int], Usage]] = {
            "a sweep": lambda jobs: self.run_sweep(workloads.ring(0.9), 1e7, jobs, loads),
            "a single point": lambda jobs: self.run_sweep(workloads.ring(0.9), 1e8, jobs),
            "an injection study": lambda jobs: self.run_file(FDDI_EXAMPLE, jobs, *injection),
        }
        yield Comparison("Two threads' ceiling: two unrelated processes against one",
                         partial(self.run_unrelated, 2), partial(self.run_unrelated, 1), unit="runs/s")
        for name, study in studies.items():
            two, one = (partial(count_runs, study, jobs) for jobs in (2, 1))
            yield Comparison(f"Two threads against one, on {name}", two, one, "runs/s")

    def time_answer(self, study: str, reduced: str, seed: int) -> tuple[float, float]:
        """The processor time and the measured frames of a sweep whose points all reach their precision."""
        usage = run(self.cli, "run", self.project, "--jobs=1", "--csv=-", f"--seed={seed}",
                    f"--set={study}.variance-reduction={reduced}")
        rows = [row for row in csv.DictReader(usage.output.splitlines())
                if (row["scope"], row["method"]) == ("all", "simulation")]
        if any(row["status"] != "ok" for row in rows if row["metric"] == "delay"):
            raise SystemExit(f"A point of the sweep {study} fell short of its precision with seed {seed}.")
        return usage.processor, sum(float(row["value"]) for row in rows if row["metric"] == "frames")

    def describe_answer(self, project: str, study: str, repeats: int) -> str:
        """The effort varies from seed to seed, so this gives the mean of a few."""
        self.project.write_text(project)
        runs = [(*self.time_answer(study, "true", seed + 1), *self.time_answer(study, "false", seed + 1))
                for seed in range(repeats)]
        on, few, off, many = (sum(column) / repeats for column in zip(*runs))
        return f"{on:.2f} s, {few / 1e6:.1f} M | {off:.2f} s, {many / 1e6:.1f} M | {off / on:.1f}"

    def describe_rare_event(self, network: str, study: str, repeats: int) -> str:
        """The effort varies from seed to seed, so this gives the slowest of a few."""
        self.project.write_text(workloads.sweep(network, f'{study} precision="0.1"'))
        usage = max((run(self.cli, "run", self.project, "--jobs=1", "--csv=-", f"--seed={seed + 1}")
                     for seed in range(repeats)), key=lambda usage: usage.processor)
        rows = {row["metric"]: row for row in csv.DictReader(usage.output.splitlines())
                if (row["scope"], row["method"]) == ("all", "splitting")}
        found = rows.get("miss") or rows.get("loss")
        if not found or found["status"] != "ok":
            raise SystemExit(f"Splitting found no probability for this sweep: {study}")
        value, frames, ratio = (float(row["value"]) for row in (found, rows["frames"], rows["speedup"]))
        width = (float(found["high"]) - float(found["low"])) / 2 / value
        return f"{value:.2e} ± {width:.1%} | {usage.processor:.1f} s | {frames / 1e6:.1f} M | {ratio:,.0f}"

    def describe_tasks(self) -> Iterator[str]:
        """Two cores cannot show the speed on many, so this gives what bounds it."""
        networks = {"Ring at load 0.9": workloads.ring(0.9), "10 bridged segments": workloads.bridged(10, 10)}
        for name, network in networks.items():
            self.project.write_text(workloads.sweep(network, 'frames="1e8"'))
            command = [str(self.cli), "run", str(self.project), "--jobs=1", "--quiet", "--verbose"]
            told = subprocess.run(command, capture_output=True, text=True, check=True,
                                  env=os.environ | {"LC_ALL": "C"}).stderr
            yield f"{name}, 100 million frames. {told.partition(': ')[2].strip()}"

    def describe_costs(self) -> Iterator[str]:
        yield f"The nine FDDI injection cells: {self.run_cells(1).processor:.1f} s of processor time."
        for frames in (1e7, 1e8):
            megabytes = self.run_sweep(workloads.bridged(100, 100), frames, 2).megabytes
            yield f"Peak memory, 100 segments of 100 stations, {frames:,.0f} frames: {megabytes:.0f} MB."


def list_answers() -> Iterator[tuple[str, str, str]]:
    """Names, projects and the ids of their sweeps."""
    yield "*Campus*, to 2%", CAMPUS_EXAMPLE.read_text(encoding="utf-8"), "delay"
    for crossing in (0.05, 0.2):
        for precision in (0.01, 0.02):
            name = f"Bridged rings, {crossing:.0%} of the frames cross, to {precision:.0%}"
            yield name, workloads.busy_rings(crossing, precision), "bench"


def count_runs(study: Callable[[int], Usage], jobs: int) -> float:
    return 1 / study(jobs).wall


def show(rate: float, unit: str) -> str:
    size, prefix = (1e6, "M") if rate >= 1e6 else (1e3, "k") if rate >= 1e3 else (1, "")
    return f"{rate / size:.3g} {prefix}{unit}"


def measure(comparison: Comparison, repeats: int) -> str:
    rates = [(comparison.ours(), comparison.theirs()) for _ in range(repeats)]
    ours, theirs = max(pair[0] for pair in rates), max(pair[1] for pair in rates)
    ratio = ours / theirs
    cells = [comparison.name, show(ours, comparison.unit), show(theirs, comparison.unit),
             f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cli", type=Path, required=True)
    parser.add_argument("--peers", type=Path, required=True, help="the folder of the built peers")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", default="", help="a regular expression for the rows to measure")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.cli, arguments.peers, Path(folder))
        print("| Workload | Ours | Other | Ratio |\n" + "| --- " * 4 + "|")
        for comparison in [*bench.compare_rates(), *bench.compare_threads()]:
            if re.search(arguments.only, comparison.name):
                print(measure(comparison, arguments.repeats), flush=True)
        if re.search(arguments.only, "time to the answer"):
            print("\n| Sweep | With variance reduction | Without | Ratio of the times |")
            print("| --- " * 4 + "|")
            for name, project, study in list_answers():
                print(f"| {name} | {bench.describe_answer(project, study, arguments.repeats)} |", flush=True)
        if re.search(arguments.only, "rare events"):
            print("\n| Event | Probability | One core | Frames | Direct simulation needs |")
            print("| --- " * 5 + "|")
            for name, (network, study) in workloads.rare_events().items():
                cells = bench.describe_rare_event(network, study, arguments.repeats)
                print(f"| {name} | {cells} times as many |", flush=True)
        if re.search(arguments.only, "tasks"):
            print("\n" + "\n".join(bench.describe_tasks()), flush=True)
        if re.search(arguments.only, "costs"):
            print("\n" + "\n".join(bench.describe_costs()))


if __name__ == "__main__":
    main()
