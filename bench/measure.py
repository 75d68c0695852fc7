"""Times whole processes and calls, and prints table rows."""

import os
import shutil
import signal
import statistics
import subprocess
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# A case that takes longer than this is run once.
LONG = 3.0


@dataclass
class Bench:
    lexbase: str
    runs: int
    timeout: float
    folder: Path

    def command(self, *arguments: object) -> list[str]:
        return [self.lexbase, *map(str, arguments)]

    def once(self, command: list[str], stdin: Path | None = None) -> float | None:
        """The time of the whole process, or None if it fails or passes the timeout."""
        with open(stdin or os.devnull, "rb") as source, open(self.folder / "output", "wb") as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdin=source, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True
            )
            # Waiting with a timeout would poll, which is too coarse for short runs.
            timer = threading.Timer(self.timeout, os.killpg, (process.pid, signal.SIGKILL))
            timer.start()
            code = process.wait()
            seconds = time.perf_counter() - start
            timer.cancel()
        return None if code else seconds

    def output(self) -> str:
        """What the last process printed."""
        return (self.folder / "output").read_text()

    def medians(self, cases: dict[str, Callable[[], float | None]]) -> dict[str, float | None]:
        """Runs the cases in turn, so that a change in the machine's speed touches all alike."""
        times: dict[str, list[float | None]] = {name: [] for name in cases}
        for _ in range(self.runs):
            for name, run in cases.items():
                if not times[name] or (times[name][0] or LONG) < LONG:
                    times[name].append(run())
        return {
            name: None if None in found else statistics.median(filter(None, found)) for name, found in times.items()
        }

    def with_memory(self, command: list[str]) -> tuple[float | None, int | None]:
        """The time, and the peak resident bytes if GNU time is installed."""
        if not (gnu_time := shutil.which("gtime") or shutil.which("time")):
            return self.once(command), None
        seconds = self.once([gnu_time, "-f", "%M", "-o", str(self.folder / "memory"), *command])
        return seconds, None if seconds is None else 1024 * int((self.folder / "memory").read_text())


def call(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Callable[[], float]:
    def timed() -> float:
        start = time.perf_counter()
        function(*arguments, **keywords)
        return time.perf_counter() - start

    return timed


def row(*cells: object) -> None:
    def shown(cell: object) -> str:
        if isinstance(cell, float):
            return f"{cell:.3g}" if cell < 1000 else f"{cell:,.0f}"
        return "-" if cell is None else f"{cell:,}" if isinstance(cell, int) else str(cell)

    print("|", " | ".join(map(shown, cells)), "|", flush=True)


def heading(titles: Iterable[str]) -> None:
    first, *rest = titles
    row(first, *rest)
    row("---", *("---:" for _ in rest))
