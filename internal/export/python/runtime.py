from __future__ import annotations

import argparse
import enum
import functools
import json
import math
import pathlib
import sys
import threading
from collections.abc import Callable, Container, Iterator, Sequence
from fractions import Fraction
from typing import Protocol, TypedDict, TypeVar, Union, cast

import py_trees
from py_trees.behaviour import Behaviour
from py_trees.common import Status

Value = Union[bool, int, Fraction, str]
Cells = Union[Value, Sequence[Value]]
Json = Union[bool, int, str, "list[Json]"]
T = TypeVar("T")
V = TypeVar("V", bound=Value)

# MODEL

# What follows is the same for every model.


class Fault(Exception):
    """A value outside its domain, a division by zero, a bad index or an empty choice."""


class Departure(Exception):
    """The model no longer does what a report says."""


def rdiv(a: int | Fraction, b: int | Fraction) -> Fraction:
    if b == 0:
        raise Fault("division by zero")
    return Fraction(a) / b


def idiv(a: int, b: int) -> int:
    """Truncates toward zero, which // does not."""
    return math.trunc(rdiv(a, b))


def mod(a: int, b: int) -> int:
    """Takes the sign of the dividend, which % does not."""
    return a - b * idiv(a, b)


def within(index: int, size: int) -> int:
    if not 0 <= index < size:
        raise Fault(f"index {index} is not from 0 to {size - 1}")
    return index


def updated(cells: list[T], entries: list[tuple[int, T]]) -> list[T]:
    """Returns a copy with new cells. Where two entries hit one cell, the first wins."""
    result = list(cells)
    for index, value in reversed(entries):
        result[index] = value
    return result


class Chooser(Protocol):
    """Makes the model's nondeterministic choices."""

    def between(self, low: int, high: int) -> int: ...

    def among(self, members: Sequence[V]) -> V: ...

    def integer(self) -> int: ...

    def real(self) -> Fraction: ...

    def real_between(self, low: Fraction | int, high: Fraction | int) -> Fraction: ...


class RealRange:
    """The reals from low to high. A choice from an empty one is a fault."""

    def __init__(self, low: Fraction | int, high: Fraction | int) -> None:
        if low > high:
            raise Fault(f"a choice from the empty range [{low}, {high}]")
        self.low, self.high = low, high

    def __contains__(self, value: object) -> bool:
        return isinstance(value, (int, Fraction)) and self.low <= value <= self.high


class RandomChooser:
    """SplitMix64. A seed gives the same run as `sbtbmc simulate --seed`."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def between(self, low: int, high: int) -> int:
        if low > high:
            raise Fault(f"a choice from the empty range [{low}, {high}]")
        count, draw, word = high - low + 1, 0, 1 << 64
        for _ in range(count.bit_length() // 64 + 2):
            z = self.state = (self.state + 0x9E3779B97F4A7C15) % word
            z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % word
            z = (z ^ z >> 27) * 0x94D049BB133111EB % word
            draw = draw * word + (z ^ z >> 31)
        return low + draw % count

    def among(self, members: Sequence[V]) -> V:
        return members[self.between(0, len(members) - 1)]

    def integer(self) -> int:
        return self.between(-100, 100)

    def real(self) -> Fraction:
        return Fraction(self.between(-400, 400), 4)

    def real_between(self, low: Fraction | int, high: Fraction | int) -> Fraction:
        span = RealRange(low, high)
        return span.low + (span.high - span.low) * Fraction(self.between(0, 16), 16)


class SavedChooser:
    """Gives the answers of a counterexample."""

    def __init__(self, answers: list[Json]) -> None:
        self.answers: Iterator[Json] = iter(answers)

    def answer(self, offered: Callable[[Json], bool]) -> Json:
        answer = next(self.answers, None)
        if answer is None or not offered(answer):
            raise Departure("it makes a choice that the report does not have")
        return answer

    def between(self, low: int, high: int) -> int:
        if low > high:
            raise Fault(f"a choice from the empty range [{low}, {high}]")
        return cast(int, self.answer(lambda a: type(a) is int and low <= a <= high))

    def among(self, members: Sequence[V]) -> V:
        saved = [as_json(member) for member in members]
        return members[saved.index(self.answer(lambda a: a in saved))]

    def integer(self) -> int:
        return cast(int, self.answer(lambda a: type(a) is int))

    def real(self) -> Fraction:
        return Fraction(str(self.answer(lambda a: isinstance(a, str) and "/" in a)))

    def real_between(self, low: Fraction | int, high: Fraction | int) -> Fraction:
        span = RealRange(low, high)
        return Fraction(str(self.answer(lambda a: isinstance(a, str) and "/" in a and Fraction(a) in span)))


class TickTimeout(py_trees.decorators.Decorator):
    """Fails when its child has been running for so many ticks. The Timeout of py_trees counts seconds."""

    def __init__(self, name: str, child: Behaviour, ticks: int) -> None:
        super().__init__(name=name, child=child)
        self.ticks, self.waited = ticks, 0

    def initialise(self) -> None:
        self.waited = 0

    def update(self) -> Status:
        if self.decorated.status != Status.RUNNING:
            return self.decorated.status
        self.waited += 1
        return Status.RUNNING if self.waited < self.ticks else Status.FAILURE


class Latching(enum.Enum):
    """The one-shot policy that py_trees does not have."""

    ON_FAILURE = [Status.FAILURE]


class Runner:
    """Ticks the tree as the model does. Give it your own Environment to drive a robot."""

    def __init__(self, environment: Environment, chooser: Chooser) -> None:
        self.world = World(environment, chooser)
        self.world.start()
        self.root = build_tree(self.world)
        self.check_domains()

    def tick(self) -> dict[str, str]:
        """Runs one tick, and returns the status of each node that ran, in tree order."""
        world = self.world
        if not world.may_tick():
            return {}
        world.env.before_tick(world)
        # Read as each node returns: a parent may then stop it, which makes it invalid.
        statuses = {node: node.status for node in self.root.tick()}
        while world.delayed:
            world.delayed.pop(0)()
        world.env.after_tick(world)
        self.check_domains()
        ran, pending = {}, [self.root]
        while pending:
            node = pending.pop()
            ran[node.name] = statuses[node].name.lower()
            pending += [child for child in reversed(node.children) if child in statuses]
        return ran

    def values(self) -> dict[str, Cells]:
        return {name: value() for name, value, _ in self.world.variables}

    def check_domains(self) -> None:
        for name, value, domain in self.world.variables:
            cells = value()
            for cell in cells if isinstance(cells, list) else [cells]:
                if domain is not None and cell not in domain:
                    raise Fault(f"{name} is {show(cells)}, outside its domain")


def show(value: Cells) -> str:
    return "[" + ",".join(map(str, value)) + "]" if isinstance(value, list) else str(value)


def as_json(value: Cells) -> Json:
    if isinstance(value, Fraction):
        return f"{value.numerator}/{value.denominator}"
    return value if isinstance(value, (int, str)) else [as_json(cell) for cell in value]


class SavedTick(TypedDict):
    start: dict[str, Json]
    end: dict[str, Json]
    status: dict[str, str]
    choices: list[Json]


class SavedRun(TypedDict, total=False):
    initial_choices: list[Json]
    ticks: list[SavedTick]
    fault: dict[str, Json]
    second: SavedRun


class Printer:
    """Prints a run as `sbtbmc simulate` does."""

    def __init__(self) -> None:
        self.ticks = 0

    def start(self, chooser: Chooser) -> None:
        self.ticks = 0
        self.runner = Runner(ModelEnvironment(), chooser)
        print(f"start:{self.values()}")

    def values(self) -> str:
        return "".join(f" {name}={show(value)}" for name, value in self.runner.values().items())

    def tick(self) -> dict[str, str]:
        self.ticks += 1
        ran = self.runner.tick()
        print(f"tick {self.ticks}:{self.values()} |" + "".join(f" {name}={status}" for name, status in ran.items()))
        return ran

    def compare(self, saved: dict[str, Json]) -> None:
        for name, value in self.runner.values().items():
            if name in saved and saved[name] != as_json(value):
                raise Departure(f"{name} is {show(value)}, and the report has {saved[name]}")

    def replay(self, run: SavedRun) -> None:
        chooser = SavedChooser(run["initial_choices"])
        self.start(chooser)
        self.compare(run["ticks"][0]["start"])
        statuses: dict[str, str] = {}
        for tick in run["ticks"]:
            chooser.answers = iter(tick["choices"])
            ran = self.tick()
            self.compare(tick["end"])
            statuses = {name: status for name, status in {**statuses, **tick["status"]}.items() if status != "invalid"}
            if ran != statuses:
                raise Departure("the nodes return other statuses")
        if "fault" in run:
            raise Departure("the fault no longer happens")


def saved_runs(path: str, spec: str | None) -> list[SavedRun]:
    """Finds a counterexample in a JSON report; that of a hypersafety model has two runs."""
    files = json.loads(pathlib.Path(path).read_bytes())["files"]
    for file in files:
        if len(files) == 1 or pathlib.PurePath(file["file"]).name == SOURCE:
            for result in [file["safety"], *file["specs"]]:
                if "trace" in result and spec in (None, str(result.get("index", "safety"))):
                    run: SavedRun = result["trace"]
                    return [run, run["second"]] if "second" in run else [run]
    raise ValueError("it has no such counterexample")


def main() -> int:
    parser = argparse.ArgumentParser(description="Prints a random run of the model, or replays a counterexample.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--ticks", type=int, default=20)
    parser.add_argument("--replay", metavar="REPORT", help="a report from sbtbmc --format json")
    parser.add_argument("--spec", metavar="N", help="which counterexample: a number, or safety")
    options = parser.parse_args()
    try:
        runs = saved_runs(options.replay, options.spec) if options.replay else []
    except (OSError, ValueError, LookupError, TypeError) as error:
        parser.error(f"cannot use {options.replay} as a report: {error}")
    printer = Printer()
    try:
        for number, run in enumerate(runs, 1):
            if len(runs) > 1:
                print("trace", number)
            printer.replay(run)
        if not runs:
            printer.start(RandomChooser(options.seed))
            for _ in range(options.ticks):
                printer.tick()
    except (Fault, Departure) as error:
        what = "a fault" if isinstance(error, Fault) else "the model departs from the report"
        print(what, f"in tick {printer.ticks}:" if printer.ticks else "at the start:", error, file=sys.stderr)
        return 1
    return 0


def with_room(program: Callable[[], int]) -> int:
    """Lifts Python's limits on digits and recursion: py_trees recurses as deep as the tree."""
    getattr(sys, "set_int_max_str_digits", int)(0)
    sys.setrecursionlimit(1_000_000)
    threading.stack_size(512 << 20)
    codes: list[int] = []

    def run() -> None:
        try:
            codes.append(program())
        except SystemExit as end:
            codes.append(cast(int, end.code))

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join()
    return codes[0] if codes else 4


if __name__ == "__main__":
    sys.exit(with_room(main))
