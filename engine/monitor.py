"""Progress out of long work, and cancellation into it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from engine.errors import Cancelled


class Monitor:
    """Links a computation to whoever waits for it. Any thread may call any method.

    `on_progress` receives the share done (0 to 1) and a few words on the present step.
    `on_partial` receives provisional results, for work that has them.
    """

    def __init__(
        self,
        on_progress: Callable[[float, str], None] | None = None,
        on_partial: Callable[[object], None] | None = None,
    ) -> None:
        self._on_progress = on_progress
        self._on_partial = on_partial
        # An array, so that compiled loops can watch it without the interpreter's lock.
        self.stop = np.zeros(1, np.uint8)

    @property
    def cancelled(self) -> bool:
        return bool(self.stop[0])

    @property
    def shows_partials(self) -> bool:
        return self._on_partial is not None

    def cancel(self) -> None:
        self.stop[0] = 1

    def check(self) -> None:
        """Raise `Cancelled` if the work should stop."""
        if self.stop[0]:
            raise Cancelled

    def report(self, done: float, step: str = "") -> None:
        """Pass on progress, and raise `Cancelled` if the work should stop."""
        self.check()
        if self._on_progress:
            self._on_progress(done, step)

    def partial(self, result: object) -> None:
        if self._on_partial:
            self._on_partial(result)

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor for one stage, whose progress fills `start` to `end` of this one's."""
        stage = Monitor(lambda done, step: self.report(start + done * (end - start), step))
        stage.stop = self.stop
        return stage

    def describing(self, describe: Callable[[Any], object]) -> "Monitor":
        """This monitor, for work whose partial results are first to pass through `describe`."""
        inner = Monitor(self.report, self._on_partial and (lambda x: self.partial(describe(x))))
        inner.stop = self.stop
        return inner

    def silent(self) -> "Monitor":
        """A monitor for inner work: it is cancelled with this one and reports nothing."""
        inner = Monitor()
        inner.stop = self.stop
        return inner
