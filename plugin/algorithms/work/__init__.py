"""What each algorithm does when it runs. This loads the core, so QGIS's start does not import it.

Each function runs on a background thread, returns the outputs, and raises `InputError` to refuse.
"""

from . import assessment, data, flows, issuing

# By the algorithm's name.
WORK = {
    "adopt": issuing.adopt_rating,
    "assess": assessment.assess_stations,
    "calibrate": issuing.calibrate_rating,
    "certificate": issuing.write_certificates,
    "check": data.check_data,
    "createnetwork": data.create_network,
    "dig": assessment.plan_digging,
    "discharge": flows.compute_discharges,
    "example": data.create_example,
    "export": issuing.export_ratings,
    "fieldsheets": assessment.write_field_sheets,
    "forecast": assessment.forecast_drift,
    "gaugings": assessment.check_gaugings,
    "importfiles": data.import_files,
    "importsurvey": data.import_survey,
    "poolplan": assessment.draw_pool_plans,
    "ratinghistory": issuing.list_rating_history,
    "record": flows.correct_record,
    "rodflows": flows.compute_rod_flows,
    "samplesection": data.sample_section,
    "stationpdf": issuing.write_station_pdfs,
    "tailwatercurve": issuing.make_tailwater_curve,
    "undo": data.undo_step,
    "withdrawrating": issuing.withdraw_rating,
    "workplan": assessment.write_work_plan,
    "yearbook": flows.write_yearbooks,
}
