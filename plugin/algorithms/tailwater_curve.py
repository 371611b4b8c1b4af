"""weirrating:tailwatercurve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFile

from ...rating_core.problems import InputError
from ..application.text import tr
from ..toolbox.algorithm import Algorithm

if TYPE_CHECKING:
    from ...rating_core.stations import TailwaterCurve
    from ..toolbox.call import Call


class MakeTailwaterCurve(Algorithm):
    identifier = "tailwatercurve"
    section = "issue"
    page = "floods"

    def displayName(self) -> str:
        return tr("Make a tailwater curve")

    def shortHelpString(self) -> str:
        return tr(
            "From a record of stage and tailwater, or from a section of the river downstream with "
            "its slope and roughness. With the curve, the station's rating drowns."
        )

    def declare(self) -> None:
        self.add_one_station()
        self.add_step_output()
        for name, label, help_text in (
            ("READINGS_FILE", tr("Readings"), tr("With the stage and the tailwater.")),
            ("SECTION_FILE", tr("Or a section"), tr("Chainage and level, on the crests' datum.")),
        ):
            self.add(QgsProcessingParameterFile(name, label, optional=True), help_text)
        self.add_number("SLOPE", tr("Slope of the river"), tr("1 in 500 is 0.002."), least=0)
        self.parameterDefinition("SLOPE").setMetadata({"widget_wrapper": {"decimals": 6}})
        self.add_number("ROUGHNESS", tr("Manning's n"), tr("In the channel."), least=0)
        spreads = tr("If not set, where the section spreads out.")
        for name, label, help_text in (
            ("BANK_ROUGHNESS", tr("Manning's n outside the channel"), tr("If not set, the same.")),
            ("LEFT_BANK", tr("Chainage of the left bank (m)"), spreads),
            ("RIGHT_BANK", tr("Chainage of the right bank (m)"), spreads),
        ):
            self.add_number(name, label, help_text, advanced=True)
        self.add_switch(
            "SAVE", tr("Make it the station's curve"), tr("In place of any that it has.")
        )
        self.add_output("OUTPUT", tr("Tailwater curve"), tr("Discharge and level."), optional=True)

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.outputs import TAILWATER_FIELDS
        from ...rating_core.schema import TAILWATER_RATINGS
        from ..layers.inputs import InputWriter
        from ..layers.sink import plain_output
        from ..toolbox.saving import save_edit

        call.read_to_edit_one_station()
        (entry,) = call.chosen_entries
        rows = [{"station_id": entry.station_id, **row} for row in _curve(call).as_rows()]
        outputs = call.write(
            "OUTPUT", plain_output(TAILWATER_FIELDS, (list(row.values()) for row in rows))
        )
        if call.switch("SAVE"):
            name = TAILWATER_RATINGS.name
            if name not in call.layers.rows:
                raise InputError(tr("Choose the table of tailwater ratings to save it in."))
            writer = InputWriter.of(call.layers, TAILWATER_RATINGS)
            writer.delete(entry.rows[name])
            for row in rows:
                writer.add(row)
            save_edit(call, writer)
        call.tell([tr("The curve runs up to {:.3g} m³/s.").format(rows[-1]["discharge"])])
        return {**outputs, "STEP": call.step}


def _curve(call: Call) -> TailwaterCurve:
    from ...rating_core.schema import SURVEY_FILE
    from ...rating_core.stage_series import stream_readings
    from ...rating_core.tables import read_table
    from ...rating_core.tailwater import Reach, curve_from_readings, curve_from_section

    network, station_id = call.layers.network, call.text("STATION_ID")
    readings, section = (call.optional_path(f"{name}_FILE") for name in ("READINGS", "SECTION"))
    if readings and not section:
        return curve_from_readings(
            network, station_id, call.pulsing(stream_readings(readings, call.file_options))
        )
    slope, roughness = call.number("SLOPE"), call.number("ROUGHNESS")
    if readings or not section or slope is None or roughness is None:
        raise InputError(tr("Give either the readings, or a section with its slope and roughness."))
    left, right = call.number("LEFT_BANK"), call.number("RIGHT_BANK")
    if (left is None) != (right is None):
        raise InputError(tr("Give the chainages of both banks, or of neither."))
    banks = None if left is None or right is None else (left, right)
    reach = Reach(slope, roughness, call.number("BANK_ROUGHNESS"), banks)
    table = read_table(section, SURVEY_FILE, call.file_options)
    return curve_from_section(network.station(station_id), table, reach, call.file_options)
