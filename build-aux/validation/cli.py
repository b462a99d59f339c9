"""Runs projects through lanwright-cli, and reads their results."""

import csv
import io
import math
import subprocess
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Optional, Union

ROOT = Path(__file__).resolve().parents[2]
Attribute = Union[str, float]


class Failure(Exception):
    """A run failed, or lacks a result."""


def element(name: str, *children: str, **attributes: Attribute) -> str:
    """XML for an element. An underscore in an attribute's name stands for a hyphen, or at its end for
    nothing."""
    listed = "".join(f' {key.rstrip("_").replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{name}{listed}>{''.join(children)}</{name}>"


@dataclass(frozen=True)
class Estimate:
    """A number that is absent is NaN."""

    value: float
    low: float = math.nan
    high: float = math.nan
    status: str = "ok"

    @property
    def half_width(self) -> float:
        return 0.0 if math.isnan(self.low) else (self.high - self.low) / 2

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor, self.status)


class Results:
    """The rows of one CSV."""

    def __init__(self, rows: Iterable[dict[str, str]]) -> None:
        self.rows = list(rows)

    def select(self, scope: str) -> "Results":
        return Results(row for row in self.rows if row["scope"] == scope)

    def get(
        self,
        metric: str,
        scope: str = "all",
        *,
        method: str = "simulation",
        x: Optional[float] = None,
        priority: Optional[int] = None,
    ) -> Estimate:
        wanted = (metric, scope, method, "" if priority is None else str(priority))
        for row in self.rows:
            if (row["metric"], row["scope"], row["method"], row["class"]) != wanted:
                continue
            if x is None or math.isclose(float(row["x"] or "nan"), x, rel_tol=1e-6):
                value, low, high = (float(row[column] or "nan") for column in ("value", "low", "high"))
                return Estimate(value, low, high, row["status"])
        raise Failure(f"The results have no {method} row for {metric} of {scope} at x = {x}.")


@dataclass(frozen=True)
class Runner:
    program: Path
    jobs: int = 1
    effort: float = 1  # multiplies the length of every run

    def run_file(self, path: Path, *options: str) -> Results:
        command = [
            str(self.program),
            "run",
            str(path),
            "--csv",
            "-",
            "--quiet",
            "--jobs",
            str(self.jobs),
            *options,
        ]
        try:
            done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        except OSError as error:
            raise Failure(f"Cannot run {self.program}: {error.strerror}. Build it first.") from error
        if done.returncode != 0:
            raise Failure(f"{self.program.name} ended with status {done.returncode}: {done.stderr.strip()}")
        return Results(csv.DictReader(io.StringIO(done.stdout)))

    def run(self, *elements: str, seed: Optional[int] = None) -> Results:
        """Without a seed the project's text gives one, so that the errors of two cases are unrelated."""
        if seed is None:
            seed = zlib.crc32("".join(elements).encode()) % 10**6
        with tempfile.TemporaryDirectory(prefix="lanwright-") as folder:
            path = Path(folder, "case.lanw")
            path.write_text(element("lanwright", *elements, version=1, seed=seed), encoding="utf-8")
            return self.run_file(path)

    def sweep(self, network: str, frames: float) -> Results:
        """Simulates the contents of a network for a fixed number of frames, with no help from a formula."""
        count = round(frames * self.effort)
        return self.run(
            element("network", network, id="net"),
            element("sweep", id="study", network="net", frames=count, variance_reduction="false"),
        )
