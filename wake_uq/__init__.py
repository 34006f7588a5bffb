"""Ship wake measurements with a 95 % interval and a budget on every number.

The names in `__all__` are the public interface. Everything in the subpackages is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wake_uq.version import VERSION

if TYPE_CHECKING:
    from wake_uq.audit.run import audit_study
    from wake_uq.errors import InputError
    from wake_uq.instruments.direct import reduce_readings
    from wake_uq.instruments.instrument import Instrument
    from wake_uq.study.calibrate import calibrate
    from wake_uq.study.compare.run import compare
    from wake_uq.study.equations.run import run_budget
    from wake_uq.study.outputs import load_result
    from wake_uq.study.piv.quick_look import piv_statistics
    from wake_uq.study.run import run_study
    from wake_uq.uncertainty.interop import from_uncertainties, to_uncertainties
    from wake_uq.writing import write_result

__version__ = VERSION
__all__ = [
    "InputError",
    "Instrument",
    "audit_study",
    "calibrate",
    "compare",
    "from_uncertainties",
    "load_result",
    "piv_statistics",
    "reduce_readings",
    "run_budget",
    "run_study",
    "to_uncertainties",
    "write_result",
]

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "InputError": "errors",
    "Instrument": "instruments.instrument",
    "reduce_readings": "instruments.direct",
    "audit_study": "audit.run",
    "calibrate": "study.calibrate",
    "compare": "study.compare.run",
    "from_uncertainties": "uncertainty.interop",
    "load_result": "study.outputs",
    "run_budget": "study.equations.run",
    "piv_statistics": "study.piv.quick_look",
    "run_study": "study.run",
    "to_uncertainties": "uncertainty.interop",
    "write_result": "writing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'wake_uq' has no attribute '{name}'")
    return getattr(import_module(f"wake_uq.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
