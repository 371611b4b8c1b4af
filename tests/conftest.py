"""Keep a run within one day: the tests and the plugin each ask the clock for today's date."""

import os
import time

SPARE_HOURS = 2


def pytest_configure():
    now = time.localtime()
    if now.tm_hour >= 24 - SPARE_HOURS and hasattr(time, "tzset"):
        # The same date in a zone further west. POSIX counts hours west of Greenwich.
        os.environ["TZ"] = f"WEST{SPARE_HOURS - now.tm_gmtoff // 3600:+d}"
        time.tzset()
