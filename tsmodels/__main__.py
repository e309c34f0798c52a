"""Run the command as `python -m tsmodels`."""

from tsmodels._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
