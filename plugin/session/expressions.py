"""Functions for labels and the field calculator, on the project's network."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, Callable

from qgis.core import QgsExpression, QgsExpressionFunction

from ...rating_core.problems import InputError
from ..application.text import TITLE, tr
from ..application.threads import is_main_thread
from .session import Session


def _reading(history: Any, stage: float, time: Any) -> Any:
    from ...rating_core.discharge import Levels
    from ...rating_core.numerics import as_array
    from ...rating_core.tables import parse_times
    from ..layers.values import to_python

    times = parse_times([to_python(time)])
    if times.faults:
        raise InputError(times.faults[0])
    return history.discharges(Levels(as_array(stage)), times.clock)


def _flags(history: Any, stage: float, time: Any) -> str:
    from ...rating_core.quantities import flag_text

    return flag_text(_reading(history, stage, time).flags[0])


class _RatingFunction(QgsExpressionFunction):
    def __init__(
        self, session: Session, name: str, value: str, purpose: str, work: Callable[..., Any]
    ) -> None:
        parameters = [
            QgsExpressionFunction.Parameter("station_id"),
            QgsExpressionFunction.Parameter(value),
        ]
        timing = ""
        if value == "stage":
            parameters.append(QgsExpressionFunction.Parameter("time", True))
            timing = tr("With a time, the pool is as it was then; without one, as last surveyed.")
        syntax = f"{name}(station_id, {value}{'[, time]' * bool(timing)})"
        help_text = (
            f"<h3>{name}</h3><p>{purpose} {timing}</p>"
            f"<h4>{tr('Syntax')}</h4><p><code>{syntax}</code></p>"
            f'<h4>{tr("Example")}</h4><p><code>{name}("station_id", 0.45)</code></p>'
        )
        super().__init__(name, parameters, TITLE, help_text, False, True)  # Not lazy; takes NULL.
        self.session, self.work = session, work

    def func(self, values: list[Any], context: Any, parent: QgsExpression, node: Any) -> Any:
        from ...rating_core.tables import clean_text
        from ..layers.values import to_python

        station_id, value, time = (*values, None)[:3]
        if to_python(station_id) is None or to_python(value) is None:
            return None
        try:
            result = self.work(self._listing().history(clean_text(station_id)), float(value), time)
        except (ValueError, TypeError) as error:
            parent.setEvalErrorString(str(error))
            return None
        return result if isinstance(result, str) else None if math.isnan(result) else float(result)

    def _listing(self) -> Any:
        if is_main_thread():
            return self.session.read_now()
        listing = self.session.listing
        if listing is None or not self.session.is_current:
            raise InputError(
                self.session.problem or tr("The weir network is not read yet. Try again.")
            )
        return listing


def register_functions(session: Session) -> list[QgsExpressionFunction]:
    """Keep the list for as long as they are registered."""
    function = partial(_RatingFunction, session)
    functions = [
        function(
            "weir_discharge",
            "stage",
            tr("The discharge in m³/s at a stage in metres; NULL where there is none."),
            lambda *arguments: _reading(*arguments).discharge[0],
        ),
        function(
            "weir_uncertainty",
            "stage",
            tr("The uncertainty of the discharge at 95 %, in per cent."),
            lambda *arguments: _reading(*arguments).uncertainty[0],
        ),
        function("weir_flags", "stage", tr("The cautions that go with the discharge."), _flags),
        function(
            "weir_stage",
            "discharge",
            tr("The stage in metres that passes a discharge in m³/s, on the latest survey."),
            lambda history, discharge, time: history.latest.stage(discharge)[0],
        ),
    ]
    return [item for item in functions if QgsExpression.registerFunction(item)]
