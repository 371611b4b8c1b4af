"""weirrating:certificate."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...rating_core.problems import InputError, StationError
from ..application.text import tr
from ..toolbox.families import RatingIssuer

if TYPE_CHECKING:
    from ..toolbox.call import Call


class Certificates(RatingIssuer):
    identifier = "certificate"

    def displayName(self) -> str:
        return tr("Rating certificates")

    def shortHelpString(self) -> str:
        return tr(
            "Writes a one-page PDF of each station's issued rating, to be signed. Where none has "
            "been issued, it is a draft of the latest."
        )

    def declare(self) -> None:
        self.add_network()
        self.add_assessment_options()
        self.add_date("VALID_FROM", tr("The rating issued from"), tr("By default, the last."))
        self.add_folder(tr("One PDF for each station."))

    def work(self, call: Call) -> dict[str, Any]:
        from ..printing.pages import write_certificate

        folder, files = call.path("FOLDER"), []
        for assessment in call.assessments():
            try:
                if assessment.entry.is_set_up:
                    files.append(write_certificate(assessment, call.date("VALID_FROM"), folder))
            except StationError as error:
                call.warn([error])
        if not files:
            raise InputError(tr("There is no rating to certify. Mend the station's data first."))
        call.tell(
            [self.written_text(tr("certificate"), tr("certificates"), len(files), files, folder)]
        )
        return {"FOLDER": str(folder), "FILES": [str(file) for file in files]}
