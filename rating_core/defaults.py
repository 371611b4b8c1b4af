"""What a user may change, as it stands until they do. It loads nothing, so QGIS starts quickly."""

RECALIBRATE = 4.0  # % of drift
WATCH = 2.0  # % of drift
SURVEY_YEARS = 5.0
JOIN_DISTANCE = 100.0  # m
LEAVE_OUT = "BM TBM BASE CP WSE WSV WS WL"  # the codes of shots that are not on the bed
