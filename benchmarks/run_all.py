"""Run every benchmark in turn, or with the argument "speed" only the races against peers."""

import subprocess
import sys
from pathlib import Path

for script in sorted(Path(__file__).parent.glob("*.py")):
    if script.stem not in ("run_all", "timing") and script.stem.endswith("".join(sys.argv[1:])):
        print(f"\n## {script.stem}\n", flush=True)
        subprocess.run([sys.executable, script], check=True)
