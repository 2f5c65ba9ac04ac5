"""Open gumel2018 as the program does, then move a slider once the solver is ready.

It takes the time at which it was started, and prints its timings as JSON.
"""

import json
import sys
import time

from syphgui.workspace.qt_start import start_qt

_MOVES = 40


def main(started: float) -> None:
    application = start_qt(on_screen=True)
    from PySide6.QtCore import QEvent, QEventLoop, QObject

    from syphgui.window.launch import open_window

    painted: set[QObject] = set()
    seen: dict = {"moves": []}

    class Watcher(QObject):
        def eventFilter(self, watched: QObject, event: QEvent) -> bool:
            # Once the slider moves, a chart counts only if it shows the finished result.
            if event.type() == QEvent.Type.Paint and ("settled" not in seen or bench.page.findings):
                painted.add(watched)
            return False

    def wait_until(condition) -> float:
        while not condition():
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        return time.time()

    watcher = Watcher()
    window = open_window(application, "gumel2018")
    window.showNormal()
    window.resize(1366, 730)
    window.installEventFilter(watcher)
    seen["window"] = wait_until(lambda: window in painted) - started
    wait_until(lambda: window.workbench and window.workbench.page.view.chart_views)
    bench = window.workbench
    # The earlier release's charts are painted on a canvas.
    surfaces = {
        v.plot.viewport() if hasattr(v, "plot") else v.canvas for v in bench.page.view.chart_views
    }
    for surface in surfaces:
        surface.installEventFilter(watcher)
        surface.update()
    seen["curve"] = wait_until(lambda: surfaces <= painted) - started
    seen["settled"] = wait_until(lambda: not window.runner.tasks) - started
    slider = bench.parameters.slider.slider
    for _ in range(_MOVES):
        moved = time.time()
        painted.clear()
        slider.setValue(slider.value() + 1)
        seen["moves"].append(wait_until(lambda: surfaces <= painted) - moved)
    seen["banded"] = "bands" in bench.page.findings.summary
    print(json.dumps(seen))
    bench.document.history.setClean()
    window.close()


main(float(sys.argv[1]))
