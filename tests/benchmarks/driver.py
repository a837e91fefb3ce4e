"""`mec-sweep` of any release, leaving the driver's own CPU time and memory in driver.json."""

import json
import time
from pathlib import Path

from mec_experiments.cli.sweep import main

try:
    main()
finally:
    status = Path("/proc/self/status").read_text()
    peak = int(status.partition("VmHWM:")[2].split()[0]) / 1024
    Path("driver.json").write_text(json.dumps({"cpu": time.process_time(), "peak": peak}))
