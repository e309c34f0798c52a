"""Run every benchmark in turn."""

import subprocess
import sys
from pathlib import Path

for script in sorted(Path(__file__).parent.glob("*.py")):
    if script.stem not in ("run_all", "timing"):
        print(f"\n## {script.stem}\n", flush=True)
        subprocess.run([sys.executable, script], check=True)
