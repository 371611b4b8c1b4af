"""weirrating:discharge."""

from __future__ import annotations

from itertools import chain
from typing import TYPE_CHECKING, Any

from ..application.text import tr
from ..toolbox.families import ReadingsConverter

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Discharge(ReadingsConverter):
    identifier = "discharge"

    def displayName(self) -> str:
        return tr("Discharge from readings")

    def shortHelpString(self) -> str:
        return tr(
            "Gives each reading its discharge, uncertainty and flags, on the pool as it was then. "
            "A tailwater or a crest tapping corrects for drowned flow."
        )

    def declare(self) -> None:
        self.add_readings()
        self.add_output(
            "OUTPUT", tr("Discharges"), tr("The readings, in order, with their results.")
        )

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.flow_record import Converter, discharge_columns, discharge_fields
        from ..layers.sink import Output
        from ..toolbox.readings import (
            conversion_options,
            fields_beside,
            reading_parts,
            with_results,
        )

        converter = Converter(call.layers.network, conversion_options(call))
        details, parts = converter.detail_columns, reading_parts(call)
        first = next(parts)
        features = (
            feature
            for rows, readings in chain([first], parts)
            for feature in with_results(
                rows, discharge_columns(converter.convert(readings), details)
            )
        )
        fields = fields_beside(first[0], discharge_fields(details))
        written = call.write(
            "OUTPUT", Output(fields, features, first[0].source.wkb_type, first[0].source.crs)
        )
        call.warn([*converter.errors, *converter.notes])
        return written
