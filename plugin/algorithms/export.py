"""weirrating:export."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...rating_core.problems import InputError
from ..application.text import tr
from ..toolbox.families import RatingIssuer

if TYPE_CHECKING:
    from ..toolbox.call import Call


_FORMATS = ("csv", "xlsx", "rdb", "fews", "swmm", "power_law")


class Export(RatingIssuer):
    identifier = "export"

    def displayName(self) -> str:
        return tr("Export ratings")

    def shortHelpString(self) -> str:
        return tr(
            "Writes ratings for another program, "
            "or as power-law segments with their greatest error."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        forms = [
            "CSV",
            tr("Excel workbook"),
            "USGS RDB",
            "Delft-FEWS PI XML",
            tr("SWMM curves"),
            tr("Power-law segments"),
        ]
        self.add_choice(
            "FORMAT", tr("Format"), tr("RDB is in feet and cusecs; the rest are metric."), forms
        )
        self.add_switch(
            "IN_FORCE", tr("The rating in force"), tr("Otherwise that of the latest survey.")
        )
        self.add_folder(tr("An earlier export is replaced."))

    def work(self, call: Call) -> dict[str, Any]:
        from ...rating_core.exports import (
            TABLE_FIELDS,
            caution_lines,
            issue_each,
            table_rows,
            write_export,
        )
        from ..layers.output_files import write_file
        from ..layers.sink import plain_output

        folder, form = call.path("FOLDER"), _FORMATS[call.choice("FORMAT")]
        rateable = (assessment for assessment in call.assessments() if assessment.history)
        ratings, errors = issue_each(rateable, call.switch("IN_FORCE"))
        call.warn([*errors, *caution_lines(ratings, form)])
        if not ratings:
            raise InputError(tr("There is no rating to export."))
        if form == "xlsx":
            files = [folder / "ratings.xlsx"]
            _require_our_workbook(files[0])
            write_file(
                plain_output(TABLE_FIELDS, table_rows(ratings)),
                files[0],
                call.context.transformContext(),
            )
        else:
            files = write_export(ratings, form, folder)
        call.tell([self.written_text(tr("rating"), tr("ratings"), len(ratings), files, folder)])
        return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}


def _require_our_workbook(path: Path) -> None:
    from ...rating_core.exports import TABLE_FIELDS
    from ...rating_core.files import Workbook, not_ours, require_replaceable

    require_replaceable(path)
    if path.exists():
        book = Workbook(path)
        headers = [book.table(name).headers for name in book.sheet_names]
        if headers != [[field.name for field in TABLE_FIELDS]]:
            raise not_ours(path)
