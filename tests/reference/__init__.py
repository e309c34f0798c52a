"""Answers from other software. Each file sits beside the script that made it."""

import json
from pathlib import Path

FOLDER = Path(__file__).parent


def answers(name):
    return json.loads((FOLDER / f"{name}.json").read_text())
