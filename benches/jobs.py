#!/usr/bin/env python3
"""Time each job of jobs.toml beside the fastest peer that prints the same.

Prints a Markdown table. Each figure is the peer's wall time over ours: the median of pairs of runs
taken in turn, with the output drained through a pipe. Jobs without peers get a second table, of
their time and of their peak memory by GNU time.
"""

import argparse
import hashlib
import os
import statistics
import subprocess
import sys
import time
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

HERE: Path = Path(__file__).resolve().parent
BUFFER: bytearray = bytearray(1 << 20)


@dataclass
class Job:
    ours: str
    peers: list[str] = field(default_factory=list)
    expression: str = ""
    sorted: bool = False
    pinned: bool = False

    def start(self, command: str) -> "subprocess.Popen[bytes]":
        pin = ["taskset", "-c", str(min(os.sched_getaffinity(0)))] if self.pinned else []
        return subprocess.Popen([*pin, "sh", "-c", command], stdout=subprocess.PIPE, env=os.environ | {"E": self.expression}, bufsize=0)

    def digest(self, command: str) -> bytes:
        output, _ = self.start(command).communicate()
        if self.sorted:
            output = repr(sorted(line.split() for line in output.splitlines())).encode()
        return hashlib.sha1(output).digest()

    def seconds(self, command: str) -> float:
        began = time.perf_counter()
        with self.start(command) as child:
            while child.stdout.readinto(BUFFER):
                pass
        return time.perf_counter() - began


def measure(name: str, job: Job, runs: int) -> float:
    """Prints the row of a job, and returns its ratio."""
    expected = job.digest(job.ours)
    agreeing = [peer for peer in job.peers if job.digest(peer) == expected]
    if not agreeing:
        sys.exit(f"{name}: no peer gives our output")
    best = min(agreeing, key=lambda peer: min(job.seconds(peer), job.seconds(peer)))
    pairs = [(job.seconds(best), job.seconds(job.ours)) for _ in range(runs)]
    ratio = statistics.median(peer / own for peer, own in pairs)
    peer_ms, own_ms = (1000 * statistics.median(times) for times in zip(*pairs))
    program, flags, *_ = best.removeprefix("LC_ALL=C ").removeprefix("./").split()
    print(f"| {name} | {program}{' -P' * flags.startswith('-P')} | {peer_ms:.0f} | {own_ms:.0f} | {ratio:.1f} |", flush=True)
    return ratio


def measure_alone(name: str, job: Job, runs: int) -> None:
    seconds = statistics.median(job.seconds(job.ours) for _ in range(runs))
    timed = subprocess.run(["time", "-qf", "%M", "sh", "-c", job.ours], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if timed.returncode > 1:
        sys.exit(f"{name}: {timed.stderr}")
    print(f"| {name} | {1000 * seconds:.0f} | {int(timed.stderr.split()[-1]) / 1000:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="it must be named regex")
    parser.add_argument("corpora", type=Path, help="the folder that corpora.py filled")
    parser.add_argument("--only", help="one group or one job")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    os.environ |= {"PATH": f"{options.binary.absolute().parent}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}
    os.environ.setdefault("REGEX_ISA", "avx2")
    os.chdir(options.corpora)

    print("| Job | Best peer | Its ms | Our ms | Ratio |\n|---|---|--:|--:|--:|")
    for group, table in tomllib.loads((HERE / "jobs.toml").read_text(encoding="utf-8")).items():
        jobs = {name: Job(**fields) for name, fields in table.items() if options.only in (None, group, name)}
        if jobs and group == "rules":
            subprocess.run(["cc", "-O2", HERE / "hyperscan.c", "-lhs", "-o", "hyperscan"], check=True)
        if jobs and group == "alone":
            print("\n| Job | ms | Peak MB |\n|---|--:|--:|")
            for name, job in jobs.items():
                measure_alone(name, job, options.runs)
            continue
        ratios = [measure(name, job, options.runs) for name, job in jobs.items()]
        if len(ratios) > 1:
            print(f"| **Mean of {group}** | | | | **{statistics.geometric_mean(ratios):.1f}** |")


if __name__ == "__main__":
    main()
