"""Short ways to declare a parameter with its help, and the parameters that many algorithms have."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDateTime,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ...rating_core.model.defaults import JOIN_DISTANCE, RECALIBRATE, SURVEY_YEARS, WATCH
from ..application import date_order_labels, decimal_labels, tr

_ANY_TABLE = QgsProcessing.SourceType.TypeVector
_MEASURED = ("GAUGINGS", "AGENCY_RATINGS")
EXPORT_FORMATS = ("csv", "xlsx", "rdb", "fews", "swmm", "power_law")


class WithParameters(QgsProcessingAlgorithm):
    """An algorithm with short methods to declare its parameters."""

    def add(
        self, parameter: QgsProcessingParameterDefinition, help_text: str, *, advanced: bool = False
    ) -> None:
        """Add a parameter with its help."""
        parameter.setHelp(help_text)
        if advanced:
            parameter.setFlags(
                parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced
            )
        self.addParameter(parameter)

    def add_table(self, name: str, label: str, help_text: str, *, optional: bool = False) -> None:
        """Add an input layer, with or without geometry."""
        self.add(
            QgsProcessingParameterFeatureSource(name, label, [_ANY_TABLE], optional=optional),
            help_text,
        )

    def add_readings_for_reports(self) -> None:
        """Add an optional layer of stage readings, for the reports."""
        help_text = tr("The reports show this stage record, corrected.")
        self.add_table("READINGS", tr("Stage readings"), help_text, optional=True)

    def add_switch(
        self,
        name: str,
        label: str,
        help_text: str,
        *,
        default: bool = False,
        advanced: bool = False,
    ) -> None:
        """Add a yes-or-no parameter."""
        self.add(QgsProcessingParameterBoolean(name, label, default), help_text, advanced=advanced)

    def add_text(
        self,
        name: str,
        label: str,
        help_text: str,
        *,
        default: str = "",
        advanced: bool = False,
        lines: bool = False,
    ) -> None:
        """Add an optional text, of several lines if ``lines`` is true."""
        self.add(
            QgsProcessingParameterString(name, label, default or None, lines, optional=True),
            help_text,
            advanced=advanced,
        )

    def add_number(
        self,
        name: str,
        label: str,
        help_text: str,
        *,
        default: float | None = None,
        least: float = -1e6,
        advanced: bool = False,
    ) -> None:
        """Add a number. With no default, it is optional."""
        kind = QgsProcessingParameterNumber.Type.Double
        number = QgsProcessingParameterNumber(
            name, label, kind, default, default is None, least, 1e6
        )
        number.setMetadata({"widget_wrapper": {"decimals": 3}})
        self.add(number, help_text, advanced=advanced)

    def add_choice(
        self,
        name: str,
        label: str,
        help_text: str,
        choices: list[str],
        *,
        default: int = 0,
        advanced: bool = False,
    ) -> None:
        """Add a choice from a list, whose value is an index."""
        self.add(
            QgsProcessingParameterEnum(name, label, choices, defaultValue=default),
            help_text,
            advanced=advanced,
        )

    def add_date(self, name: str, label: str, help_text: str, *, optional: bool = True) -> None:
        """Add a date."""
        kind = QgsProcessingParameterDateTime.Type.Date
        self.add(QgsProcessingParameterDateTime(name, label, kind, optional=optional), help_text)

    def add_file(self, name: str, label: str, help_text: str, *, optional: bool = True) -> None:
        """Add an input file."""
        self.add(QgsProcessingParameterFile(name, label, optional=optional), help_text)

    def add_folder(self, help_text: str) -> None:
        """Add the folder to write to."""
        self.add(QgsProcessingParameterFolderDestination("FOLDER", tr("Folder")), help_text)

    def add_reports(self, help_text: str) -> None:
        """Add a folder of reports, which are made only if it is given."""
        folder = QgsProcessingParameterFolderDestination(
            "REPORTS", tr("Reports"), optional=True, createByDefault=False
        )
        self.add(folder, help_text)

    def add_output(
        self,
        name: str,
        label: str,
        help_text: str,
        *,
        optional: bool = False,
        by_default: bool = True,
    ) -> None:
        """Add an output layer. ``by_default`` says whether an optional one is made unasked."""
        self.add(
            QgsProcessingParameterFeatureSink(name, label, _ANY_TABLE, None, optional, by_default),
            help_text,
        )

    def add_network(self, *, with_measurements: bool = False, issues: bool = False) -> None:
        """Add the network's tables, and the options for reading them.

        The tables that a job is not chiefly about stand among its advanced parameters.
        ``with_measurements`` brings forward the gaugings and the agency's ratings, and ``issues``
        requires the table of issued ratings.
        """
        self.add_table(
            "STATIONS", tr("Stations"), tr("The layer has one point or row for each station.")
        )
        self.add_table(
            "CRESTS", tr("Crests"), tr("Each row gives one crest's type, width and level.")
        )
        forms = tr("A survey is dated rows of chainage and elevation, 3D lines or 3D points.")
        self.add_table("SECTIONS", tr("Pool surveys"), forms, optional=True)
        kept = tr("The default is the network's own table.")
        for name, label, help_text in (
            (
                "GAUGINGS",
                tr("Gaugings"),
                tr("Each row gives a measured flow, with its time and stage."),
            ),
            (
                "AGENCY_RATINGS",
                tr("Agency ratings"),
                tr("The layer holds the agency's tables of stage and discharge."),
            ),
            (
                "RATING_SEGMENTS",
                tr("Rating equations"),
                tr("Each row is a segment of an agency's power law."),
            ),
            (
                "TAILWATER_RATINGS",
                tr("Tailwater ratings"),
                tr("Each row gives the river's level below the weir, at one flow."),
            ),
            ("CHECKS", tr("Check readings"), tr("Each row is a reading of the staff gauge.")),
            (
                "RECORD_EDITS",
                tr("Edits of records"),
                tr("Each row is a period to exclude, keep or shift."),
            ),
            ("WORKS", tr("Work programme"), tr("It holds the work that is planned or done.")),
            ("ATTACHMENTS", tr("Photographs"), tr("It lists the stations' photographs.")),
            ("EVENTS", tr("Events"), tr("Each row is a clearing, or a move of the gauge zero.")),
            (
                "RATING_HISTORY",
                tr("Issued ratings"),
                tr("This table keeps every rating that was issued."),
            ),
        ):
            is_needed = issues and name == "RATING_HISTORY"
            source = QgsProcessingParameterFeatureSource(
                name, label, [_ANY_TABLE], optional=not is_needed
            )
            self.add(
                source,
                help_text if is_needed else f"{help_text} {kept}",
                advanced=not is_needed and not (with_measurements and name in _MEASURED),
            )
        self.add_reading_options()
        reach = tr("A survey that names no station joins the nearest station within this distance.")
        self.add_number(
            "JOIN_DISTANCE",
            tr("Reach of a station (m)"),
            reach,
            default=JOIN_DISTANCE,
            least=0,
            advanced=True,
        )

    def add_one_station(self, *, issues: bool = False) -> None:
        """Add the network and the options of an assessment, with a station that must be named."""
        self.add_network(with_measurements=True, issues=issues)
        self.add_assessment_options()
        self.removeParameter("STATION_ID")
        self.add_station_id()

    def add_station_id(self) -> None:
        """Add a station that must be named."""
        station = QgsProcessingParameterString("STATION_ID", tr("Station"))
        self.add(station, tr("Give the station's id, such as EX03."))

    def add_replace(self) -> None:
        """Add the switch that lets a survey replace another."""
        help_text = tr("If this is off, such a survey is refused.")
        self.add_switch("REPLACE", tr("Replace a survey of the same date"), help_text)

    def add_step_output(self) -> None:
        """Add the output that names the run's step in the journal."""
        self.addOutput(QgsProcessingOutputString("STEP", tr("Its step in the journal, to undo")))

    def add_reading_options(self) -> None:
        """Add the options for how tables are read: fields, units, dates and so on."""
        fields = tr(
            "Match a column that is not recognised, one on a line, as in stations.station_id=Code."
        )
        self.add_text("FIELDS", tr("Fields to match"), fields, advanced=True, lines=True)
        units = tr(
            "Give any unit that is not metres, one on a line, as in sections.elevation=ft "
            "or crests=mm."
        )
        self.add_text("UNITS", tr("Units"), units, advanced=True, lines=True)
        self.add_date_order()
        self.add_choice(
            "DECIMAL",
            tr("Decimal mark"),
            tr("It settles a number such as 1,234."),
            decimal_labels(),
            advanced=True,
        )
        self.add_text(
            "ENCODING",
            tr("Encoding"),
            tr("Give the code page of text files, such as cp1250."),
            advanced=True,
        )
        self.add_profile()

    def add_profile(self) -> None:
        """Add the profile that says how a layout of file is read."""
        help_text = tr(
            "A profile says how to read a file. Give the path of its JSON, or the JSON itself."
        )
        self.add_text("PROFILE", tr("Profile"), help_text, advanced=True)

    def add_date_order(self) -> None:
        """Add the choice of the order of day, month and year."""
        self.add_choice(
            "DATE_ORDER",
            tr("Date order"),
            tr("It settles a date such as 01/02/2024."),
            date_order_labels(),
            advanced=True,
        )

    def add_assessment_options(self) -> None:
        """Add the optional station, the day of the assessment, and the thresholds."""
        self.add_text(
            "STATION_ID",
            tr("Only this station"),
            tr("Give one station's id, or leave it empty for all."),
        )
        self.add_date(
            "AS_OF",
            tr("As of"),
            tr("Stations are judged as on this day, which by default is today."),
        )
        for name, label, help_text, default in (
            (
                "RECALIBRATE",
                tr("Rating error that needs a new rating (%)"),
                tr("A rating that is out by this much, either way, needs replacing."),
                RECALIBRATE,
            ),
            (
                "WATCH",
                tr("Rating error to watch (%)"),
                tr("A station is watched if its rating is out by this much, either way."),
                WATCH,
            ),
            (
                "SURVEY_YEARS",
                tr("Years between surveys"),
                tr("A survey is due after so many years."),
                SURVEY_YEARS,
            ),
        ):
            self.add_number(name, label, help_text, default=default, least=0.01, advanced=True)
