"""Ship wake measurements with a 95 % interval and a budget on every number.

The names in `__all__` are the public interface. Everything in the subpackages is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wake_uq.version import VERSION

if TYPE_CHECKING:
    from wake_uq.acquisition.drivers.base import Driver as Driver
    from wake_uq.acquisition.recording import Recording as Recording
    from wake_uq.acquisition.recording import RunFailed as RunFailed
    from wake_uq.audit.run import audit_study as audit_study
    from wake_uq.errors import InputError as InputError
    from wake_uq.export.job import export_result as export_result
    from wake_uq.instruments.direct import reduce_readings as reduce_readings
    from wake_uq.instruments.instrument import Instrument as Instrument
    from wake_uq.study.calibrate.run import calibrate as calibrate
    from wake_uq.study.compare.run import compare as compare
    from wake_uq.study.equations.run import run_budget as run_budget
    from wake_uq.study.outputs import load_result as load_result
    from wake_uq.study.piv.quick_look import piv_statistics as piv_statistics
    from wake_uq.study.run import run_study as run_study
    from wake_uq.study.sheet.run import analysis_sheet as analysis_sheet
    from wake_uq.study.strut.run import strut_twist as strut_twist
    from wake_uq.uncertainty.interop import from_uncertainties as from_uncertainties
    from wake_uq.uncertainty.interop import to_uncertainties as to_uncertainties
    from wake_uq.writing import write_result as write_result

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "Driver": "acquisition.drivers.base",
    "InputError": "errors",
    "Instrument": "instruments.instrument",
    "Recording": "acquisition.recording",
    "RunFailed": "acquisition.recording",
    "analysis_sheet": "study.sheet.run",
    "audit_study": "audit.run",
    "calibrate": "study.calibrate.run",
    "compare": "study.compare.run",
    "export_result": "export.job",
    "from_uncertainties": "uncertainty.interop",
    "load_result": "study.outputs",
    "piv_statistics": "study.piv.quick_look",
    "reduce_readings": "instruments.direct",
    "run_budget": "study.equations.run",
    "run_study": "study.run",
    "strut_twist": "study.strut.run",
    "to_uncertainties": "uncertainty.interop",
    "write_result": "writing",
}
__version__ = VERSION
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'wake_uq' has no attribute '{name}'")
    return getattr(import_module(f"wake_uq.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
