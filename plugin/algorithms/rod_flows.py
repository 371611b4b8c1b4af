"""weirrating:rodflows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterField

from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ..toolbox.call import Call


class RodFlows(Algorithm):
    identifier = "rodflows"
    section = "flows"
    page = "methods"

    def displayName(self) -> str:
        return tr("Spot flows from rod readings")

    def shortHelpString(self) -> str:
        return tr(
            "For a silted-in weir: discharge from a half-inch "
            "square rod stood on the crest, by Corey "
            "and McFall. It holds for that rod only. Readings outside their tests are flagged."
        )

    def declare(self) -> None:
        self.add_table("READINGS", tr("Rod readings"), tr("One row for each reading."))
        for name, label, help_text, default in (
            (
                "READING_FIELD",
                tr("Field of readings"),
                tr("The water's height on the rod's upstream face."),
                "reading",
            ),
            ("WIDTH_FIELD", tr("Field of crest widths"), tr("Across the stream."), "width"),
            (
                "CONTRACTED_FIELD",
                tr("Field for end contractions"),
                tr("Yes or no. If not set, all are full width."),
                None,
            ),
        ):
            self.add(
                QgsProcessingParameterField(name, label, default, "READINGS", optional=True),
                help_text,
            )
        units = [tr("Metres and m³/s"), tr("Feet and cusecs")]
        self.add_choice(
            "UNIT", tr("Units"), tr("Of the readings, the widths and the result."), units
        )
        self.add_output(
            "OUTPUT", tr("Spot flows"), tr("The readings with their discharge and flags.")
        )

    def work(self, call: Call) -> dict[str, Any]:
        import numpy as np

        from ...rating_core.crests import rod_discharge
        from ...rating_core.outputs import DISCHARGE, FLAGS, ResultField, cells
        from ...rating_core.quantities import CUSEC, flag_texts
        from ...rating_core.schema import ROD_READINGS
        from ...rating_core.tables import ReadOptions, parse_table
        from ..layers.sink import Output
        from ..layers.source import read_rows
        from ..toolbox.readings import fields_beside, with_results

        is_feet = call.choice("UNIT") == 1
        chosen = {
            f"rod.{name}": call.text(f"{name.upper()}_FIELD") for name in ROD_READINGS.by_name
        }
        options = ReadOptions(chosen, {"rod": "ft"} if is_feet else {})
        rows = read_rows(call.sources["readings"].shown, ROD_READINGS, options, call.pulse)
        parsed = parse_table(rows.table, ROD_READINGS, options)
        call.warn(f"{fault.field}: {fault.text}" for fault in parsed.faults)
        reading = parsed.numbers("reading").copy()
        reading[[fault.row for fault in parsed.faults]] = np.nan
        contracted = [bool(value) for value in parsed.texts("contracted")]
        flow, flags = rod_discharge(parsed.numbers("width"), reading, contracted)
        result = ResultField("flow_cfs", "Discharge (cusecs)") if is_feet else DISCHARGE
        columns: list[Sequence[Any]] = [cells(flow / CUSEC if is_feet else flow), flag_texts(flags)]
        fields = fields_beside(rows, (result, FLAGS))
        return call.write(
            "OUTPUT",
            Output(fields, with_results(rows, columns), rows.source.wkb_type, rows.source.crs),
        )
