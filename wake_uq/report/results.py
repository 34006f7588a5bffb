"""What a report reads of a result, whether it was just computed or read back from its folder."""

from collections.abc import Mapping
from typing import Any, Protocol

import pandas as pd


class SummaryResult(Protocol):
    @property
    def summary(self) -> Mapping[str, Any]: ...


class FieldResult(SummaryResult, Protocol):
    @property
    def points(self) -> pd.DataFrame: ...

    @property
    def harmonics(self) -> pd.DataFrame: ...
