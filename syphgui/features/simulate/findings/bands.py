"""The runs behind the Simulate page's uncertainty bands."""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.simulate import SimulateSettings
from engine.project.uncertainty import project_samples
from engine.sensitivity.responses import TOLERANCE
from engine.sensitivity.spread import INTERVAL
from engine.solve import jit
from engine.solve.simulation import Ensemble, simulate_many
from syphgui.features.sensitivity.findings.subject import failure_warnings

SAMPLES = 200  # 5 beyond each edge of a 95% band, and few enough to follow a slider
_PATIENCE = 0.15  # seconds


def page_has_bands(project: Project) -> bool:
    """As the user chose. Until they do, a published model has them once the fast solver is ready,
    except beside a pinned run, whose difference from this one they could dwarf.
    """
    chosen, model = project.section(SimulateSettings).bands, project.setup.model
    if chosen is not None:
        return chosen
    published = bool(model.header.citation) and not model.levers
    return published and not project.pinned and jit.is_loaded()


def band_runs(
    project: Project,
    series: Sequence[str],
    times: Floats,
    monitor: Monitor,
    if_slow: Callable[[], object],
) -> tuple[Ensemble | None, list[str]]:
    """A run for each sample of the project's uncertainty, or None, with warnings.

    `if_slow` is called once, on another thread, if they keep the user waiting.
    """
    timer = threading.Timer(_PATIENCE, if_slow)
    timer.start()
    try:
        samples = project_samples(project, SAMPLES, monitor.silent())
        runs = simulate_many(
            project.setup, samples, times=times, series=series, tolerance=TOLERANCE, monitor=monitor
        )
    except InputError as error:
        return None, [tr("There are no uncertainty bands. {cause}", cause=error)]
    finally:
        timer.cancel()
        timer.join()
    fate = tr("are left out of the bands, which may bias them")
    warnings = failure_warnings(runs.failures, len(runs.succeeded), fate)
    return runs if runs.succeeded.any() else None, warnings


def middle(values: Floats) -> Floats:
    """The ends of the middle 95% along the first axis: `np.quantile`'s, several times sooner."""
    ordered = np.array(values.T, order="C")
    ordered.sort()
    ranks = np.array(INTERVAL) * (len(values) - 1)
    below, above = (
        ordered[..., np.floor(ranks).astype(int)],
        ordered[..., np.ceil(ranks).astype(int)],
    )
    return np.asarray(below + (above - below) * (ranks % 1)).T
