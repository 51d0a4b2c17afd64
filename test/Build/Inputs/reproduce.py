"""Runs the command of each confirmed error in a report, prints what it says, and fails if one succeeds."""

import json
import subprocess
import sys
from pathlib import Path

errors = [finding for finding in json.loads(Path(sys.argv[1]).read_text())["findings"]
          if finding["severity"] == "error" and finding["status"] == "confirmed"]
if not errors:
    sys.exit("the report has no confirmed error")
for finding in errors:
    if subprocess.run(["sh", "-c", finding["reproduce"]], stderr=subprocess.STDOUT).returncode == 0:
        sys.exit(f"this builds: {finding['reproduce']}")
