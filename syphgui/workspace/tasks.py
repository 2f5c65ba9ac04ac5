"""The one place where work leaves the window's thread, and where its results come back."""

import gc
import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QThreadPool, QTimer, Signal

from engine.errors import Cancelled, InputError, RunError
from engine.language import tr
from engine.monitor import Monitor

T = TypeVar("T")
_log = logging.getLogger(__name__)
_SECONDS_BETWEEN_REPORTS = 0.05


@dataclass
class Task:
    """Work in progress. A `quiet` task is housekeeping, which the user neither sees nor cancels.

    `loses` says what the user would lose if it were dropped, where that is more than time.
    """

    monitor: Monitor
    quiet: bool
    loses: str = ""
    done: float = 0.0
    step: str = ""
    reported_at: float = 0.0
    _partial: object = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def swap_partial(self, result: object) -> object:
        """Replace the partial result that is waiting to be shown, and return it."""
        with self._lock:
            waiting, self._partial = self._partial, result
        return waiting


class TaskRunner(QObject):
    """Runs work on a thread pool, and calls back on the window's thread.

    Each task has a key, and a new task with the same key supersedes it: the old one is cancelled,
    and nothing more is heard from it.
    """

    changed = Signal()  # a task started, made progress or ended
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tasks: dict[str, Task] = {}
        self._pool = QThreadPool(self)
        # More threads than cores: a slider's quick run must not queue behind long ones.
        self._pool.setMaxThreadCount(16)
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # Left to itself, Python's collector would destroy Qt objects on a pool thread.
        gc.disable()
        self._collector = QTimer(self, interval=500)
        self._collector.timeout.connect(_collect_garbage)
        self._collector.start()

    def submit(
        self,
        key: str,
        work: Callable[[Monitor], T],
        on_result: Callable[[T], object],
        on_error: Callable[[str], object],
        *,
        on_partial: Callable[[Any], object] | None = None,
        quiet: bool = False,
        loses: str = "",
    ) -> None:
        """Start `work`. `on_error` receives a message for the user."""
        if self._closed:
            return
        self.cancel(key)

        def post(action: Callable[[], object], *, last: bool = False) -> None:
            self._posted.emit((key, task, action, last))

        def progressed(done: float, step: str) -> None:
            task.done, task.step = done, step
            if time.monotonic() - task.reported_at > _SECONDS_BETWEEN_REPORTS:
                task.reported_at = time.monotonic()
                post(lambda: None)

        def partly_done(result: object) -> None:
            # Results can come faster than they are drawn, so a newer one replaces one that waits.
            if on_partial and task.swap_partial(result) is None:
                post(lambda: on_partial(task.swap_partial(None)))

        def run() -> None:
            try:
                task.monitor.check()
                result = work(task.monitor)
            except Cancelled:
                post(lambda: None, last=True)
            except Exception as error:
                message = _message_for(error)
                post(lambda: on_error(message), last=True)
            else:
                post(lambda: on_result(result), last=True)

        task = self.tasks[key] = Task(Monitor(progressed, partly_done), quiet, loses)
        self._pool.start(run)
        self.changed.emit()

    def cancel(self, key: str) -> None:
        if task := self.tasks.pop(key, None):
            task.monitor.cancel()
            self.changed.emit()

    def shown_tasks(self) -> dict[str, Task]:
        return {key: task for key, task in self.tasks.items() if not task.quiet}

    def cancel_shown(self) -> None:
        for key in self.shown_tasks():
            self.cancel(key)

    def shut_down(self) -> None:
        """Cancel everything, and wait until no thread can touch this object again."""
        self._closed = True
        for key in list(self.tasks):
            self.cancel(key)
        self._pool.waitForDone()

    def _deliver(self, posted: tuple[str, Task, Callable[[], object], bool]) -> None:
        key, task, action, last = posted
        if self.tasks.get(key) is task:
            if last:
                del self.tasks[key]
            action()
            self.changed.emit()


def _message_for(error: Exception) -> str:
    if isinstance(error, InputError | RunError):
        return str(error)
    if isinstance(error, MemoryError):
        return tr("The computer ran out of memory. Ask for fewer samples, or close other programs.")
    _log.error("A task failed unexpectedly", exc_info=error)
    return tr(
        "SyphGUI met an error of its own ({error}). Your project is unchanged; undo your last edit "
        "or try other settings.",
        error=f"{type(error).__name__}: {error}",
    )


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 2000:
        gc.collect(2 if old > 20 else 1 if middle > 10 else 0)
