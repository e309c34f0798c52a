"""Results as versioned JSON files."""

import hashlib
import json
import os
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tsmodels._checks import known_options, listing
from tsmodels._version import __version__
from tsmodels.base import _state
from tsmodels.data._formula import parse
from tsmodels.data._json import decode, encode
from tsmodels.data._vetting import unknown_part
from tsmodels.exceptions import DataError, SpecificationError, TsModelsError

if TYPE_CHECKING:
    from tsmodels.base._results import Results

_FORMAT = "tsmodels results"


def save(results: "Results", path: "str | os.PathLike[str]") -> None:
    """Do the work of `Results.save`."""
    model = _state.model_state(results.model)
    if not isinstance(model["class"], str):
        raise SpecificationError(
            "Only tsmodels' own models can be saved. Use pickle for a subclass."
        )
    if "formula" in (recipe := model["data"]["recipe"]):
        _set_code_aside(recipe)
    try:
        content = encode({"model": model, "results": _state.results_state(results)})
    except TypeError as error:
        raise DataError(
            f"The data hold a value that JSON cannot ({error}). Convert it to text."
        ) from None
    document = {
        "format": _FORMAT,
        "version": _state.VERSION,
        "written_by": __version__,
        "sha256": _digest(content),
        **content,
    }
    write_atomically(path, json.dumps(document, allow_nan=False).encode())


def write_atomically(path: "str | os.PathLike[str]", content: bytes) -> None:
    """Replace the file at `path` whole, or else leave it as it was."""
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            draft.chmod(target.stat().st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _digest(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _set_code_aside(recipe: dict[str, Any]) -> None:
    """Keep a formula's constants, and only the names of its functions and modules."""
    recipe["supplied"] = [name for name, module in recipe["modules"].items() if module != "numpy"]
    recipe["numpy"] = [name for name, module in recipe.pop("modules").items() if module == "numpy"]
    for name, value in list(recipe["variables"].items()):
        try:
            encode(value)
        except TypeError:
            recipe["supplied"].append(name)
            del recipe["variables"][name]
    if part := _unknown_part(recipe, recipe["supplied"]):
        raise SpecificationError(
            f"The term {part} is code that a saved file may not hold. Move it into a column, or "
            "into a function of your own to pass to tsm.load."
        )


def _unknown_part(recipe: Mapping[str, Any], supplied: list[str]) -> str | None:
    formula, _ = parse(recipe["formula"]).split(recipe["model_terms"])
    return unknown_part(formula, recipe["names"], recipe["variables"], supplied, recipe["numpy"])


@known_options
def load(path: "str | os.PathLike[str]", *, functions: Mapping[str, Any] | None = None) -> Any:
    """Read results written by `Results.save`. No code from the file is run.

    Parameters
    ----------
    path : str or path
        The file.
    functions : dict, optional
        Your own functions that the model's formula calls, by name.

    Returns
    -------
    Results
    """
    if not isinstance(functions, Mapping | None):
        raise SpecificationError('functions must map names to functions, like {"f": f}.')
    content = _read(path)
    try:
        model, results = decode(content["model"]), decode(content["results"])
        if "formula" in (recipe := model["data"]["recipe"]):
            _bring_code_back(recipe, functions or {})
        loaded = _state.restore_results(_state.restore_model(model), results)
        _ = loaded.llf, loaded.bse  # So that any damage shows now.
    except SpecificationError:
        raise
    except (
        TsModelsError,
        ArithmeticError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        raise _damaged(path, f"{type(error).__name__}: {error}") from error
    return loaded


def _read(path: "str | os.PathLike[str]") -> dict[str, Any]:
    try:
        document = json.loads(Path(path).read_bytes())
    except (ValueError, RecursionError):
        raise _damaged(path, "it is not complete JSON") from None
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise DataError(
            f"{path} is not a file of tsmodels results. Those come from results.save()."
        )
    version = document.get("version")
    if not isinstance(version, int) or version < 1:
        raise _damaged(path, "it has no format version")
    if version > _state.VERSION:
        raise DataError(
            f"{path} has format version {version}, from a newer tsmodels; this one reads up to "
            f"version {_state.VERSION}. Upgrade tsmodels."
        )
    content = {key: document.get(key) for key in ("model", "results")}
    if _digest(content) != document.get("sha256"):
        raise _damaged(path, "its checksum does not match")
    return content


def _damaged(path: Any, reason: str) -> DataError:
    return DataError(f"{path} is damaged ({reason}). Restore a copy, or fit and save again.")


def _bring_code_back(recipe: dict[str, Any], functions: Mapping[str, Any]) -> None:
    if lacking := [name for name in recipe["supplied"] if name not in functions]:
        raise SpecificationError(
            f"The model's formula uses {listing(lacking)}, and a file holds no code. Pass "
            f"functions={{{lacking[0]!r}: ...}}."
        )
    if part := _unknown_part(recipe, recipe["supplied"]):
        raise SpecificationError(
            f"The file's formula has the unknown term {part}, so it is not loaded."
        )
    recipe["modules"] = dict.fromkeys(recipe["numpy"], "numpy")
    recipe["variables"] |= {name: functions[name] for name in recipe["supplied"]}
