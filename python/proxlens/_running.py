"""What every long call shares: Ctrl-C, the progress bar, the callback and the warnings."""

import contextlib
import signal
import socket
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, Trace


class ProxLensWarning(UserWarning):
    """What the command line would print as a warning."""


@dataclass(frozen=True)
class Iterate:
    """What a callback gets, for the start and after each iteration.

    `x` is a copy of the iterate; in `deblur`, of the channel or time point under way. `row` is its
    row of the trace, and `run` the name of its run in a race.
    """

    iteration: int
    objective: float
    x: Array
    row: dict[str, float]
    run: str

    @property
    def image(self) -> Array:
        """The same as `x`."""
        return self.x


Callback = Callable[[Iterate], object]


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, ProxLensWarning, stacklevel=3)


@contextlib.contextmanager
def stopping_at_interrupt(watch: _core.Watch) -> Iterator[None]:
    """Python handles a signal only between its own instructions. So a thread that the signal wakes
    stops the core, which returns, and then KeyboardInterrupt is raised as usual."""
    if (threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler):
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def listen() -> None:
        with reader:
            while numbers := reader.recv(64):
                if signal.SIGINT in numbers:
                    watch.stop()
                if earlier != -1:  # An event loop waits for the same signals.
                    with contextlib.suppress(OSError):
                        with socket.fromfd(earlier, reader.family, reader.type) as loop:
                            loop.send(numbers)

    earlier = signal.set_wakeup_fd(writer.fileno())
    try:
        threading.Thread(target=listen, daemon=True).start()
        yield
    finally:
        signal.set_wakeup_fd(earlier)
        writer.close()


@contextlib.contextmanager
def progress_bar(wanted: bool | None) -> Iterator[Callable[[str, float], None] | None]:
    automatic = wanted is None
    if automatic:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not wanted:
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=1, delay=1 if automatic else 0, leave=False, miniters=0,
              bar_format="{l_bar}{bar}| {elapsed}") as bar:
        def show(stage: str, fraction: float) -> None:
            bar.set_description(stage, refresh=False)
            bar.update(min(fraction, 1) - bar.n)

        yield show


@contextlib.contextmanager
def watching(progress: bool | None, callback: Callback | None = None,
             shaped: Callable[[Array], Array] = np.asarray,
             threads: int | None = None) -> Iterator[_core.Watch]:
    """`shaped` gives an iterate of the core the user's axes."""
    def report(run: str, trace: Trace, x: Array) -> bool:
        assert callback is not None
        row: dict[str, Any] = {key: column[0].item() for key, column in trace.items()}
        answer = callback(Iterate(row["iteration"], row["objective"], shaped(x), row, run))
        return isinstance(answer, (bool, np.bool_)) and bool(answer)

    if callback is not None and not callable(callback):
        raise ValueError("callback must be a function of one argument.")
    if threads is not None and (not isinstance(threads, int) or not 1 <= threads <= 4096):
        raise ValueError(f"threads must be a whole number from 1 to 4096, not '{threads}'.")
    with contextlib.ExitStack() as stack:
        watch = _core.Watch(stack.enter_context(progress_bar(progress)),
                            report if callback else None)
        if threads is not None:
            _core.set_threads(threads)
            stack.callback(_core.set_threads, 0)
        stack.enter_context(stopping_at_interrupt(watch))
        yield watch
