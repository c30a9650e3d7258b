#!/usr/bin/env python3
"""corpora.py FOLDER: build the inputs of the benchmark. Files that exist are kept.

The real texts come from Debian packages, fetched with apt-get: GCIDE (dict-gcide), SCOWL's word list
(wamerican-huge), Russian fortunes (fortunes-ru), the Linux headers (linux-libc-dev), the IEEE's
register of network addresses (ieee-data) and the sources of Linux (linux-source-6.1). The rest are generated from fixed seeds.
"""

import gzip
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

SIZE: int = 64 << 20


def packaged(package: str, pattern: str) -> bytes:
    """The matching files of a package, without what the peers disagree on: broken UTF-8, CR and NUL."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["apt-get", "-qq", "download", package], cwd=folder, check=True)
        subprocess.run(["dpkg", "-x", next(Path(folder).glob("*.deb")), folder], check=True)
        paths = [path for path in sorted(Path(folder).glob(pattern)) if not path.is_symlink() and path.suffix != ".dat"]
        files = [gzip.decompress(path.read_bytes()) if path.suffix == ".dz" else path.read_bytes() for path in paths]
    return b"\n".join(file.rstrip(b"\n") for file in files).decode(errors="ignore").encode().translate(None, b"\r\0") + b"\n"


def sized(text: bytes, size: int = SIZE) -> bytes:
    return (text * (size // len(text) + 1))[:size].rpartition(b"\n")[0] + b"\n"


def joined(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


@cache
def words() -> bytes:
    return packaged("wamerican-huge", "usr/share/dict/american-english-huge")


@cache
def english() -> bytes:
    return packaged("dict-gcide", "usr/share/dictd/gcide.dict.dz")


def some_words(count: int, shortest: int) -> list[str]:
    plain = [word for word in words().decode().split() if word.isascii() and word.isalpha() and word.islower()]
    return random.Random(count).sample([word for word in plain if len(word) >= shortest], count)


def noise(symbols: str, shortest: int, longest: int) -> bytes:
    dice = random.Random(symbols)
    return joined("".join(dice.choices(symbols, k=dice.randint(shortest, longest))) for _ in range(150_000))


@cache
def log() -> bytes:
    dice, names = random.Random("log"), some_words(5000, 1)

    def request() -> str:
        method, status = dice.choice(["GET", "GET", "POST", "PUT"]), dice.choices([200, 301, 404, 500], [85, 5, 7, 3])[0]
        path = "/".join(dice.choices(names, k=dice.randint(1, 4)))
        return f"{method} /v1.{dice.randrange(4)}/{path} status={status} time={dice.expovariate(0.02):.1f}ms id={dice.randbytes(8).hex()}"

    def login() -> str:
        address = ".".join(map(str, dice.randbytes(4)))
        return f"login user={'@'.join(dice.choices(names, k=2))}.org from {address} port {dice.randrange(1024, 65536)}"

    def remark() -> str:
        return " ".join(dice.choices(names, k=dice.randint(3, 12)))

    def line(number: int) -> str:
        moment = datetime(2024, 1, 1) + timedelta(seconds=number + dice.random())
        level = dice.choices(["INFO", "DEBUG", "WARN", "ERROR"], [70, 22, 6, 2])[0]
        source = f"{dice.choice(['api', 'auth', 'db', 'cache', 'worker'])}[{dice.randrange(100, 32768)}]"
        return f"{moment.isoformat(timespec='milliseconds')}Z {level} {source}: {dice.choices([request, login, remark], [6, 1, 3])[0]()}"

    return joined(map(line, range(60_000)))


def records() -> bytes:
    """JSON lines of one to eight kilobytes."""
    dice, names = random.Random("records"), some_words(5000, 1)

    def item() -> dict[str, object]:
        return {"sku": dice.randbytes(6).hex(), "name": " ".join(dice.choices(names, k=3)), "price": dice.randrange(100_000) / 100}

    return joined(json.dumps({"order": number, "items": [item() for _ in range(dice.randint(12, 100))]}) for number in range(2000))


def deep_paths(count: int) -> list[str]:
    """They share a long start, which says nothing about which of them a line holds."""
    dice, names = random.Random(count), some_words(5000, 1)
    return ["/srv/archive/releases/current/modules/" + "/".join(dice.choices(names, k=dice.randint(1, 3))) for _ in range(count)]


@cache
def templates() -> list[str]:
    """Messages of a few words, with `.*` where a value goes."""
    dice, names = random.Random("templates"), some_words(800, 2)
    return [" ".join(dice.choices(names, k=2) + [dice.choice([".*", *dice.choices(names, k=2)]) for _ in range(dice.randint(1, 7))]) for _ in range(600)]


def messages() -> bytes:
    """A few of the templates make up most of it, as in a real log."""
    dice = random.Random("messages")
    chosen = dice.choices(templates(), [1 / rank for rank in range(1, len(templates()) + 1)], k=60_000)
    filled = (" ".join(str(dice.randrange(10**6)) if word == ".*" else word for word in template.split()) for template in chosen)
    return joined(f"Jan {dice.randint(1, 31):2} host{dice.randrange(40)} daemon[{dice.randrange(32768)}]: {text}" for text in filled)


def secrets() -> list[str]:
    """Rules of the two kinds that scanners have: a token with a prefix, and a key that is given a value."""
    dice = random.Random("secrets")
    tokens = [rf"\b{name[:4]}_[A-Za-z0-9]{{{dice.randint(16, 40)}}}\b" for name in some_words(100, 4)]
    keys = [rf"(?i){name}[a-z_]{{0,20}} ?[=:] ?.?[a-z0-9]{{{dice.randint(8, 32)}}}" for name in ["key", "token", "secret", *some_words(97, 4)]]
    return tokens + keys


def service() -> bytes:
    """Entries that start with a time. One in fifteen goes on with a traceback, whose last line names the error."""
    dice, names = random.Random("service"), some_words(500, 3)
    lines: list[str] = []
    for number in range(50_000):
        fails = dice.randrange(15) == 0
        lines.append(f"{number // 3600:02}:{number // 60 % 60:02}:{number % 60:02} {'FAIL' if fails else 'ok'} job={dice.getrandbits(32):08x} {' '.join(dice.choices(names, k=6))}")
        if fails:
            lines += [f'  File "{dice.choice(names)}.py", line {dice.randrange(999)}, in {dice.choice(names)}' for _ in range(dice.randint(2, 24))]
            lines.append(f"{dice.choice(['Key', 'Value', 'OS', 'Timeout', 'Index'])}Error: {dice.choice(names)}")
    return joined(lines)


def linux(folder: Path) -> None:
    """Debian adds a rule that ignores everything, which is taken out again."""
    with tempfile.TemporaryDirectory() as download:
        subprocess.run("apt-get -qq download linux-source-6.1 && dpkg -x *.deb .", shell=True, cwd=download, check=True)
        subprocess.run(["tar", "-xf", next(Path(download).glob("usr/src/*.tar.xz")), "-C", folder, "--strip-components=1"], check=True)
    rules = folder / ".gitignore"
    rules.write_text(rules.read_text().replace("\n/*\n", "\n"))
    subprocess.run(["git", "init", "--quiet", folder], check=True)


def rotated(folder: Path) -> None:
    """Eight days of one log, all but the last compressed."""
    for day in range(8):
        (folder / f"app.log.{day}").write_bytes(sized(log(), SIZE // 4))
    subprocess.run(["zstd", "--quiet", "--rm", *folder.glob("*.[1-7]")], check=True)


def named(rules: list[str]) -> bytes:
    return joined(f"(?#rule-{number}){rule}" for number, rule in enumerate(rules))


CORPORA: dict[str, Callable[[], bytes]] = {
    "words.txt": lambda: sized(words()),
    "en.txt": lambda: sized(english()),
    "en-small.txt": lambda: sized(english(), 4 << 20),
    "ru.txt": lambda: sized(packaged("fortunes-ru", "usr/share/games/fortunes/ru/*")),
    "c.txt": lambda: sized(packaged("linux-libc-dev", "usr/include/**/*.h")),
    "csv.txt": lambda: sized(packaged("ieee-data", "usr/share/ieee-data/oui.csv")),
    "log.txt": lambda: sized(log()),
    "log-crlf.txt": lambda: sized(log().replace(b"\n", b"\r\n")),
    "json.txt": lambda: sized(records()),
    "ab.txt": lambda: sized(noise("ab", 1, 80)),
    "ab-small.txt": lambda: sized(noise("ab", 1, 80), 4 << 20),
    "bits.txt": lambda: sized(noise("01", 1, 80)),
    "dna.txt": lambda: sized(noise("ACGT", 60, 60)),
    "paths.txt": lambda: sized(joined(deep_paths(100_000))),
    "flat.txt": lambda: sized(log()).replace(b"\n", b" ") + b"\n",
    "messages.txt": lambda: sized(messages()),
    "service.txt": lambda: sized(service()),
    "messages.rules": lambda: named(templates()),
    "secrets.rules": lambda: named(secrets()),
    "paths.pat": lambda: joined(f"{path}/" for path in deep_paths(1000)),
    "pairs.pat": lambda: joined(f"{first}.*{second}" for first, second in zip(some_words(30, 4), some_words(31, 4))),
    "1k.pat": lambda: joined(some_words(1000, 6)),
    "10k.pat": lambda: joined(some_words(10_000, 1)),
    "100k.pat": lambda: joined(some_words(100_000, 4)),
    "templates.pat": lambda: joined(templates()),
    "headed.pat": lambda: joined(f"host.* daemon.*: {text}" for text in templates()),
    "one.txt": lambda: b"aabb\n",
}
FOLDERS: dict[str, Callable[[Path], None]] = {"linux": linux, "rotated": rotated}

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    target: Path = Path(sys.argv[1])
    target.mkdir(parents=True, exist_ok=True)
    for name, make in CORPORA.items():
        if not (target / name).exists():
            (target / "partial").write_bytes(make())
            (target / "partial").rename(target / name)
    for name, fill in FOLDERS.items():
        if not (target / name).exists():
            partial: Path = Path(tempfile.mkdtemp(dir=target))
            fill(partial)
            partial.rename(target / name)
