"""A model with a running total of its burden, and the adjoint equations derived from it."""

import functools
import threading
from collections.abc import Mapping
from dataclasses import replace

from engine.control.kernels.passes import Functions
from engine.model.definition import Model
from engine.model.entries import Output
from engine.model.expression import gradient, number, symbol, total
from engine.model.tape import Tape
from engine.monitor import Monitor
from engine.solve import jit
from engine.solve.system import System

BURDEN = "burden so far"  # no model file can use this name
OUTPUTS = ("incidence", "prevalence", "cumulative_new_cases")

# For a model this small, optimised machine code takes longer to make than it saves.
_MOST_HURRIED_STEPS = 500

_lock = threading.Lock()


def incidence_parts(model: Model) -> list[str]:
    """The flow outputs that are named as parts of incidence, such as `incidence_F`."""
    return [
        n for n, out in model.outputs.items() if n.startswith("incidence_") and out.kind == "flow"
    ]


class Equations:
    """`model` has the extra output BURDEN, which is the last state of `system`.

    With the Hamiltonian H = λ·f + burden, `adjoint` takes the states, then λ, and gives ∂H/∂state
    and ∂H/∂control. The controls' own cost is added elsewhere, as it needs no integration.
    `functions` is what the passes call.
    """

    def __init__(
        self, model: Model, burdens: tuple[tuple[str, float], ...], compiled: bool
    ) -> None:
        rate = total(number(weight) * symbol(name) for name, weight in burdens)
        self.model = replace(
            model,
            outputs={
                **model.outputs,
                BURDEN: Output.model_construct(name=BURDEN, kind="cumulative"),
            },
            expanded={**model.expanded, BURDEN: rate},
            _derived={},
        )
        self.series = (*model.compartments, *OUTPUTS, *incidence_parts(model), BURDEN)
        self.system = System.of(self.model, self.series)
        self.controls = list(dict.fromkeys(control.parameter for control in model.controls))
        people, size = len(model.compartments), self.system.size
        states = [*model.compartments, *(f"total {k}" for k in range(people, size))]
        adjoints = [f"adjoint {k}" for k in range(size)]
        hamiltonian = symbol(adjoints[-1]) * rate + total(
            symbol(name) * change for name, change in zip(adjoints, model.derivatives, strict=False)
        )
        slopes = gradient(hamiltonian, [*states, *self.controls])
        self.adjoint = Tape(slopes, [*states, *adjoints], list(model.parameters))
        self.compiled = compiled
        self.system.hurried = len(self.adjoint.steps) < _MOST_HURRIED_STEPS
        self.functions = self._compile() if compiled else self._tapes()

    @staticmethod
    def of(model: Model, burdens: Mapping[str, float], monitor: Monitor | None) -> "Equations":
        """Built once for each of the last few sets of burdens."""
        compiled = jit.available(monitor)
        recent = model.derived(
            "control", lambda: functools.lru_cache(4)(functools.partial(Equations, model))
        )
        with _lock:
            return recent(tuple(burdens.items()), compiled)

    def _tapes(self) -> Functions:
        system, count = self.system, len(self.model.parameters)
        return system.constants, system.derivative, system.jacobian, self.adjoint, count

    def _compile(self) -> Functions:
        """The addresses of machine code that lives as long as this object."""
        from engine.solve.native import NativeCode

        system = self.system
        tapes = [system.constants, system.derivative, system.jacobian, self.adjoint]
        self._code = NativeCode(tapes, hurried=system.hurried)
        constants, derivative, jacobian, adjoint = self._code.addresses
        return constants, derivative, jacobian, adjoint, len(self.model.parameters)
