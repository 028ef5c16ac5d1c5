"""How long work shows that it is going on."""

import sys
from collections.abc import Callable

Progress = Callable[[int, int], None]

BAR_WIDTH, LINE_WIDTH = 28, 72
_wanted: bool | None = None


def show_progress(wanted: bool | None) -> None:
    """Whether long calls show progress. With None, they do in a terminal or a notebook."""
    global _wanted
    _wanted = wanted


def is_shown() -> bool:
    watched = (sys.stderr is not None and sys.stderr.isatty()) or "ipykernel" in sys.modules
    return watched if _wanted is None else _wanted


def print_line(text: str) -> None:
    print(f"\r{text:<{LINE_WIDTH}}\r", end="", file=sys.stderr, flush=True)


def bar(finished: int, total: int) -> str:
    share = min(finished / total, 1)
    return f"[{'#' * int(BAR_WIDTH * share):<{BAR_WIDTH}}] {share:.1%}"


def print_progress(finished: int, total: int) -> None:
    print_line(bar(finished, total) if finished < total else "")


def print_task(task: str, finished: int, total: int, seconds: float) -> None:
    """The library calls this while it works, and `erase_task` afterwards."""
    if is_shown():
        name = task or "working"
        print_line(f"{bar(finished, total)} {name}" if total else f"{name}, {seconds:.0f} s so far")


def erase_task() -> None:
    if is_shown():
        print_line("")


def progress_function(progress: Progress | bool | None) -> Progress:
    if callable(progress):
        return progress
    return print_progress if (is_shown() if progress is None else progress) else lambda *_: None
