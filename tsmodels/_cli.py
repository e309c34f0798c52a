"""The `tsmodels` command."""

import argparse
import io
import re
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

import tsmodels as tsm
from tsmodels.base._saving import write_atomically
from tsmodels.plotting._canvas import pyplot, tidy
from tsmodels.workflow._fit import build_model

_READING = (
    "sep",
    "decimal",
    "encoding",
    "header",
    "dayfirst",
    "date_format",
    "missing",
    "skip",
    "sheet",
)
_MOST_PANELS = 12


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        _say("error", f"{message}. See {self.prog} --help.")
        raise SystemExit(2)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="tsmodels", description="Classical time-series models.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"tsmodels {tsm.__version__}")
    about = "Fit a formula to a file, print the summary, and forecast."
    fit = parser.add_subparsers(dest="command", required=True).add_parser(
        "fit", help=about, description=about, allow_abbrev=False
    )
    fit.add_argument("file", metavar="FILE", help="a CSV, TSV or Excel file, or a bundled data set")
    fit.add_argument("formula", metavar="FORMULA", help='such as "log(sales) ~ arima(0,1,1)"')
    fit.add_argument("--time", metavar="COL", help="the time column (default: the one with dates)")
    fit.add_argument("--by", metavar="COL", action="append", help="fit each value of COL apart")
    fit.add_argument(
        "--gaps", choices=["missing", "ignore"], default="missing", help="how to treat absent dates"
    )
    fit.add_argument("--jobs", metavar="N", type=int, help="processes to use with --by")

    group = fit.add_argument_group("forecasting")
    group.add_argument("--forecast", metavar="N", type=int, help="the number of steps")
    group.add_argument("--output", metavar="F", type=Path, help="write it to this CSV or TSV file")
    group.add_argument(
        "--plot", metavar="F", type=Path, help="draw it, or else the diagnostics, in this image"
    )
    group.add_argument("--exog", metavar="F", help="a file of future regressors")
    group.add_argument("--alpha", type=float, help="the probability outside the intervals (0.05)")
    group.add_argument("--interval", choices=["analytic", "simulated", "bootstrap", "calibrated"])

    group = fit.add_argument_group("reading, where a file leaves doubt")
    group.add_argument("--sep", type=lambda text: text.replace(r"\t", "\t"), help="the separator")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    group.add_argument("--encoding", help="such as cp1250")
    group.add_argument(
        "--header",
        metavar="LINE",
        type=lambda text: int(text) or False,
        help="the header's line, or 0 for none",
    )
    group.add_argument(
        "--dayfirst",
        action=argparse.BooleanOptionalAction,
        help="whether 01/02/2024 is in February",
    )
    group.add_argument("--date-format", metavar="FORMAT", help="such as %%y-%%m-%%d")
    group.add_argument("--missing", metavar="TEXT", action="append", help="a spelling of no value")
    group.add_argument("--skip", metavar="LINE", type=int, action="append", help="a line to omit")
    group.add_argument("--sheet", help="a workbook's sheet")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say("warning", str(message))
            _check(options)
            return _run(options)
    except BrokenPipeError:
        return 1
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (tsm.TsModelsError, ImportError) as error:
        _say("error", str(error))
    except MemoryError:
        _say("error", "There is not enough memory. Use a smaller model or fewer rows.")
    except KeyboardInterrupt:
        return 130
    return 1


def _say(kind: str, message: str) -> None:
    """Write one line, with the library's options spelt as flags."""
    spellings = {
        "dayfirst=True": "--dayfirst",
        "dayfirst=False": "--no-dayfirst",
        "header=False": "--header 0",
        "as exog.": "with --exog.",
        "date_format=": "--date-format",
    }
    for keyword, flag in spellings.items():
        message = message.replace(keyword, flag)
    message = re.sub(rf"\b({'|'.join(_READING)}|gaps|time)=(?=[\s.]|$)", r"--\1", message)
    message = re.sub(rf"\b({'|'.join(_READING)}|gaps|time)=", r"--\1 ", message)
    print(f"tsmodels: {kind}: {_printable(' '.join(message.split()))}", file=sys.stderr)


def _printable(text: str) -> str:
    """Keep a file's names from steering the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


def _check(options: argparse.Namespace) -> None:
    for name in ("output", "exog", "alpha", "interval"):
        if getattr(options, name) is not None and options.forecast is None:
            raise tsm.SpecificationError(f"--{name} needs --forecast N.")
    if options.jobs is not None and not options.by:
        raise tsm.SpecificationError("--jobs needs --by.")
    if options.by and options.plot and options.forecast is None:
        raise tsm.SpecificationError("--plot with --by needs --forecast N.")
    taken = [Path(name) for name in (options.file, options.exog) if name]
    for target in filter(None, (options.output, options.plot)):
        if any(
            target.resolve() == path.resolve()
            or (target.exists() and path.exists() and target.samefile(path))
            for path in taken
        ):
            raise tsm.SpecificationError(f"{target} would be overwritten. Choose another name.")
        if not target.resolve().parent.is_dir():
            raise tsm.SpecificationError(f"There is no folder {target.parent} for {target.name}.")
        taken.append(target)
    if options.output and options.output.suffix.lower() in (".xlsx", ".xls", ".json", ".parquet"):
        raise tsm.SpecificationError("--output writes CSV or TSV. End its name in .csv or .tsv.")
    if options.plot:
        pyplot().switch_backend("Agg")
        if options.plot.suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps"):
            raise tsm.SpecificationError("End the name for --plot in .png, .svg or .pdf.")


def _read(name: str, options: argparse.Namespace) -> pd.DataFrame:
    given = {key: getattr(options, key) for key in _READING if getattr(options, key) is not None}
    if Path(name).exists():
        return tsm.read_table(name, text=options.by or (), **given)
    if name not in tsm.datasets.names():
        raise tsm.DataError(
            f"There is no file {name}, nor a bundled data set: those are "
            f"{', '.join(tsm.datasets.names())}."
        )
    if given:
        raise tsm.SpecificationError(
            f"--{min(given)} is for files, and {name} is a bundled data set."
        )
    return tsm.datasets.load(name)


def _time_column(data: pd.DataFrame) -> str | None:
    dated = [name for name in data if data[name].dtype.kind == "M"]
    if len(dated) > 1:
        raise tsm.DataError(f"The columns {', '.join(dated)} all hold dates. Choose one as time=.")
    # A column headed like a time is never passed over, even if that ends in an error.
    headed = [
        name
        for name in data
        if name.lower() in ("date", "time", "year", "month", "week", "quarter", "period")
    ]
    if len(headed) > 1 and not dated:
        raise tsm.DataError(
            f"The time is spread over {', '.join(headed)}. Join them, or choose one as time=."
        )
    return next(iter(dated + headed), None)


def _run(options: argparse.Namespace) -> int:
    data = _read(options.file, options)
    time = options.time or _time_column(data)
    exog = _read(options.exog, options) if options.exog else None
    asked = {
        key: getattr(options, key)
        for key in ("alpha", "interval")
        if getattr(options, key) is not None
    }
    if options.by:
        fits = tsm.fit_many(
            options.formula,
            data,
            options.by,
            time,
            n_jobs=options.jobs,
            gaps=options.gaps,
            progress=None if sys.stderr.isatty() else False,
        )
        if not fits:
            raise tsm.DataError("No series could be fitted.")
        reports = [f"{', '.join(options.by)}: {key}\n{fits[key].summary()}" for key in fits]
        reports += [
            f"{', '.join(options.by)}: {key}\nFailed: {why}" for key, why in fits.failures.items()
        ]
        table = (
            None
            if options.forecast is None
            else fits.forecast(options.forecast, exog, seed=0, **asked)
        )
        figure = _draw_many(fits, options, exog, asked) if options.plot else None
    else:
        res = build_model(options.formula, data, time, options.gaps, {}).fit()
        reports, table = [str(res.summary())], None
        if options.forecast is not None:
            forecast = res.forecast(options.forecast, exog, seed=0, **asked)
            table = (
                forecast.to_frame()
                .rename_axis(forecast.index.name or "time")
                .reset_index(allow_duplicates=True)
            )
        figure = options.plot and (
            res.plot_diagnostics() if table is None else forecast.plot().figure
        )

    if table is not None and options.output:
        write_atomically(
            options.output, _as_csv(table, "\t" if options.output.suffix.lower() == ".tsv" else ",")
        )
    elif table is not None:
        reports.append(table.to_string(index=False))
    if figure:
        image = io.BytesIO()
        figure.savefig(image, format=options.plot.suffix[1:].lower())
        write_atomically(options.plot, image.getvalue())
    print(_printable("\n\n".join(reports)))
    return 0


def _draw_many(fits: Any, options: argparse.Namespace, exog: Any, asked: dict[str, Any]) -> Any:
    keys = list(fits)[:_MOST_PANELS]
    if len(fits) > len(keys):
        _say("warning", f"--plot shows the first {len(keys)} of {len(fits):,} series.")
    figure, panels = pyplot().subplots(
        len(keys), figsize=(9, 3 * len(keys)), layout="constrained", squeeze=False
    )
    for key, ax in zip(keys, panels.flat, strict=True):
        own = (
            None
            if exog is None
            else exog[(exog[options.by] == list(key if len(options.by) > 1 else [key])).all(axis=1)]
        )
        fits[key].forecast(options.forecast, own, seed=0, **asked).plot(tidy(ax))
        ax.set_title(str(key), loc="right", fontsize="medium", parse_math=False)
    return figure


def _as_csv(table: pd.DataFrame, sep: str) -> bytes:
    """Write the table so that a spreadsheet takes no name or label for a formula."""

    def inert(value: Any) -> Any:
        is_risky = isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value)
        return f"'{value}" if is_risky else value

    safe = table.apply(lambda column: column.map(inert) if column.dtype.kind == "O" else column)
    return str(
        safe.rename(columns=inert).to_csv(index=False, sep=sep, lineterminator="\n")
    ).encode()
