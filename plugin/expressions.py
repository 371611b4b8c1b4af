"""Functions for labels and the field calculator, on the project's network."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, Callable

from qgis.core import QgsExpression, QgsExpressionFunction

from ..rating_core.model.errors import ErrorKind, InputError
from .application import TITLE, tr
from .session import Session
from .threads import is_main_thread


class _RatingFunction(QgsExpressionFunction):
    """An expression function of a station and a stage or a discharge."""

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
        syntax = f"{name}(station_id, {value}{'[, time]' if timing else ''})"
        help_text = (
            f"<h3>{name}</h3><p>{purpose} {timing}</p>"
            f"<h4>{tr('Syntax')}</h4><p><code>{syntax}</code></p>"
            f'<h4>{tr("Example")}</h4><p><code>{name}("station_id", 0.45)</code></p>'
        )
        super().__init__(name, parameters, TITLE, help_text, False, True)  # Not lazy; takes NULL.
        self.session, self.work = session, work

    def func(self, values: list[Any], context: Any, parent: QgsExpression, node: Any) -> Any:
        station_id, value, time = (*values, None)[:3]
        if any(each is None or getattr(each, "isNull", bool)() for each in (station_id, value)):
            return None
        try:
            result = self.work(self._listing(), station_id, float(value), time)
        except (ValueError, TypeError) as error:
            parent.setEvalErrorString(str(error))
            return None
        return result if isinstance(result, str) else None if math.isnan(result) else float(result)

    def _listing(self) -> Any:
        """Give the network as it is now. Only the main thread may read it afresh."""
        if is_main_thread():
            return self.session.read_now()
        listing = self.session.listing
        if listing is None or not self.session.is_current:
            raise InputError(
                self.session.problem or tr("The weir network is not read yet. Try again."),
                ErrorKind.UNAVAILABLE,
            )
        return listing


def register_functions(session: Session) -> list[QgsExpressionFunction]:
    """Register the ``weir_`` functions, and give those that QGIS accepted.

    The caller must keep the list for as long as they are registered.
    """
    function = partial(_RatingFunction, session)
    functions = [
        function(
            "weir_discharge",
            "stage",
            tr("The discharge in m³/s at a stage in metres; NULL where there is none."),
            lambda listing, *reading: listing.rated(*reading).discharge[0],
        ),
        function(
            "weir_uncertainty",
            "stage",
            tr("The uncertainty of the discharge at 95 %, in per cent."),
            lambda listing, *reading: listing.rated(*reading).uncertainty[0],
        ),
        function(
            "weir_flags",
            "stage",
            tr("The cautions that go with the discharge."),
            lambda listing, *reading: listing.flags(*reading),
        ),
        function(
            "weir_stage",
            "discharge",
            tr("The stage in metres that passes a discharge in m³/s, on the latest survey."),
            lambda listing, station, flow, time: listing.history(station).latest.stage(flow)[0],
        ),
    ]
    return [item for item in functions if QgsExpression.registerFunction(item)]
