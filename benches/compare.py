#!/usr/bin/env python3
"""Time `regex` beside the fastest of ripgrep, ugrep and GNU grep on each case of cases.tsv.

Prints a Markdown table. Each figure is the peer's wall time over ours: the median of pairs of runs
taken in turn, with the output drained through a pipe. Only a peer whose output is ours counts.
"""

import argparse
import csv
import hashlib
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from html import escape
from pathlib import Path

PEERS: dict[str, list[str]] = {
    "ripgrep": ["LC_ALL=C.UTF-8", "rg", "--no-config", "--include-zero"],
    "ugrep": ["LC_ALL=C.UTF-8", "ugrep", "-E"],
    "grep": ["LC_ALL=C.UTF-8", "grep", "-E"],
    "grep, C locale": ["LC_ALL=C", "grep", "-E"],
}
# For each way to run, its REGEX_ISA. The last three read a file with every core, as the first does.
WAYS: dict[str, str] = {"file": "avx2", "one-core": "avx2", "pipe": "avx2", "ssse3": "ssse3", "portable": "portable", "uncapped": ""}
BUFFER: bytearray = bytearray(1 << 20)


@dataclass
class Command:
    """One setting of the environment, then the words."""

    words: list[str]
    corpus: Path
    way: str

    def run(self, digest: "hashlib._Hash | None" = None, limit: float | None = None) -> float:
        """Seconds taken; infinite if it failed or ran past the limit."""
        pin = ["taskset", "-c", str(min(os.sched_getaffinity(0)))] if self.way == "one-core" else []
        guard = ["timeout", str(limit)] if limit else []
        name, _, value = self.words[0].partition("=")
        began = time.perf_counter()
        feeder = subprocess.Popen(["cat", self.corpus], stdout=subprocess.PIPE) if self.way == "pipe" else None
        argv = guard + pin + self.words[1:] + ([] if feeder else [str(self.corpus)])
        source = feeder.stdout if feeder else subprocess.DEVNULL
        with subprocess.Popen(argv, stdin=source, stdout=subprocess.PIPE, env=os.environ | {name: value}, bufsize=0) as child:
            while length := child.stdout.readinto(BUFFER):
                if digest:
                    digest.update(BUFFER[:length])
        seconds = time.perf_counter() - began
        if feeder:
            feeder.stdout.close()
            feeder.wait()
        return seconds if child.returncode in (0, 1) else float("inf")

    def output(self, limit: float) -> tuple[bytes, float]:
        digest = hashlib.sha1()
        seconds = self.run(digest, limit)
        return digest.digest(), seconds


@dataclass
class Result:
    peer: str
    peer_seconds: float
    own_seconds: float
    ratio: float


def measure(case: dict[str, str], way: str, options: argparse.Namespace) -> Result:
    flags = case["flags"].split()
    flags += [str(options.corpora / case["pattern"])] if "-f" in flags else ["-e", case["pattern"]]
    is_whole, corpus = case["mode"] == "line", options.corpora / case["corpus"]
    ours = Command([f"REGEX_ISA={WAYS[way]}", str(options.binary.resolve()), "-x" if is_whole else "-S", *flags], corpus, way)
    expected, limit, agreeing = ours.output(60)[0], 60.0, {}
    for name, words in PEERS.items():
        if any("F" in flag for flag in case["flags"].split()):
            words = [word for word in words if word != "-E"]
        peer = Command(words + ["-x"] * is_whole + flags, corpus, way)
        output, seconds = peer.output(limit)
        if output == expected and seconds <= limit:
            agreeing[name], limit = peer, min(limit, 1.5 * seconds + 0.05)
    if not agreeing:
        sys.exit(f"{case['name']}: no peer gives our output")
    best = min(agreeing, key=lambda name: min(agreeing[name].run(), agreeing[name].run()))
    pairs = [(agreeing[best].run(), ours.run()) for _ in range(options.runs)]
    return Result(best, *map(statistics.median, zip(*pairs)), statistics.median(peer / own for peer, own in pairs))


def chart(results: dict[str, Result], caption: str) -> str:
    """Two bars for each case: the best peer's time and ours."""
    scale = 420 / max(result.peer_seconds for result in results.values())
    legend = 'Milliseconds for 64 MiB: <tspan fill="#777">the best peer</tspan> and <tspan fill="#0a62b8">regex</tspan>'
    parts = [f'<text x="110" y="16">{legend}. {escape(caption)}</text>']
    for row, (name, result) in enumerate(sorted(results.items(), key=lambda item: -item[1].ratio)):
        top = 28 + 22 * row
        parts.append(f'<text x="102" y="{top + 12}" text-anchor="end">{escape(name)}</text>')
        for offset, seconds, colour in [(0, result.peer_seconds, "#aaa"), (8, result.own_seconds, "#0a62b8")]:
            parts.append(f'<rect x="110" y="{top + offset}" width="{seconds * scale:.1f}" height="8" fill="{colour}"/>')
        label = f"{1000 * result.peer_seconds:.0f} against {1000 * result.own_seconds:.0f}"
        parts.append(f'<text x="{116 + max(result.peer_seconds, result.own_seconds) * scale:.1f}" y="{top + 12}">{label}</text>')
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" width="650" height="{34 + 22 * len(results)}" font-family="sans-serif" font-size="12">'
    return "\n".join([opening, '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("corpora", type=Path, help="the folder that corpora.py filled")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=["file", "one-core", "pipe", "ssse3"])
    parser.add_argument("--only", help="one group or one case")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--chart", type=Path, help="draw the main group, run the first way, into this SVG file")
    parser.add_argument("--caption", default="", help="what the chart says of the machine")
    options = parser.parse_args()
    with Path(__file__).with_name("cases.tsv").open(encoding="utf-8") as table:
        cases = [case for case in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE) if options.only in (None, case["group"], case["name"])]

    print(f"| Case | Best peer | Its ms | Our ms | {' | '.join(options.ways)} |\n|---|---|{'--:|' * (2 + len(options.ways))}")
    for group in dict.fromkeys(case["group"] for case in cases):
        rows: dict[str, list[Result]] = {}
        for case in (case for case in cases if case["group"] == group):
            first, *_ = rows[case["name"]] = [measure(case, way, options) for way in options.ways]
            ratios = " | ".join(f"{result.ratio:.1f}" for result in rows[case["name"]])
            print(f"| {case['name']} | {first.peer} | {1000 * first.peer_seconds:.1f} | {1000 * first.own_seconds:.1f} | {ratios} |", flush=True)
        if len(rows) > 1:
            means = (statistics.geometric_mean(result.ratio for result in column) for column in zip(*rows.values()))
            print(f"| **Mean of {group}** | | | | {' | '.join(f'**{mean:.1f}**' for mean in means)} |")
        if options.chart and group == "main":
            options.chart.write_text(chart({name: results[0] for name, results in rows.items()}, options.caption))


if __name__ == "__main__":
    main()
