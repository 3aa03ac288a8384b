"""The base of every input that users write, in TOML or Python, and the wording of its faults."""

import difflib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from fe._errors import InputError

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

_LONGEST_TEXT, _MOST_ITEMS = 60, 4  # that a table prints of one value


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError(f"must be a number without quotes or units, got {value!r}")
    return value


Number = Annotated[float, BeforeValidator(_not_boolean), Field(ge=-1e30, le=1e30)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, BeforeValidator(_not_boolean), Field(ge=1)]
Name = Annotated[str, Field(min_length=1, max_length=200)]


def suggest(word: str, known: Iterable[str]) -> str:
    """Return the remedy for an unknown word: its nearest known one, or else all of them."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word).lower(), by_lower, n=1)
    if close:
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}." if by_lower else "None is defined."


class _Checked(ModelMetaclass):
    """Makes a table that is built in Python raise an InputError, as one in a file does.

    An `__init__` would not do: pydantic would then call it for the tables within tables too.
    """

    _unnamed: tuple[str, ...]

    def __call__(cls, *values: Any, **keys: Any) -> Any:
        named = dict(zip(cls._unnamed, values, strict=False))
        if len(named) < len(values) or named.keys() & keys.keys():
            raise InputError(f"{cls.__name__}: give each value once, and by its name")
        try:
            return super().__call__(**named, **keys)
        except ValidationError as error:
            raise _worded(error, cls.__name__) from None


class Table(BaseModel, metaclass=_Checked):
    """A frozen table of named values that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
    _unnamed: ClassVar[tuple[str, ...]] = ()  # the keys that Python may give by position

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            unknown = [
                f"unknown key '{key}'. {cls._remedy(str(key), known)}"
                for key in data
                if key not in known
            ]
            if unknown:
                raise ValueError(" Also ".join(unknown[:5]))
        return data

    @classmethod
    def _remedy(cls, key: str, known: list[str]) -> str:
        return suggest(key, known)

    def __repr_args__(self) -> list[tuple[str | None, Any]]:
        """Show only the keys that were given, and long values in part. This is for people only."""
        fields = type(self).model_fields
        return [
            (fields[key].alias or key if key in fields else key, _Brief(value))
            for key, value in self
            if key in self.model_fields_set and value is not None
        ]

    def __str__(self) -> str:
        return repr(self)


class _Brief:
    """A value that prints with no more than the start of a long text, list or dictionary."""

    def __init__(self, value: Any) -> None:
        self._value = value

    def __repr__(self) -> str:
        value = self._value
        if isinstance(value, str) and len(value) > _LONGEST_TEXT:
            return repr(f"{value[:_LONGEST_TEXT]}...")
        if not isinstance(value, list | tuple | dict):
            return repr(value)
        some = list(value)[:_MOST_ITEMS]
        if isinstance(value, dict):
            texts = [f"{key!r}: {_Brief(value[key])!r}" for key in some]
        else:
            texts = [repr(_Brief(item)) for item in some]
        if len(value) > len(some):
            texts.append(f"... ({len(value):,} in all)")
        return ("{%s}" if isinstance(value, dict) else "[%s]") % ", ".join(texts)


_Table = TypeVar("_Table", bound=Table)


def validate(model: type[_Table], data: Any, source: str, context: Any = None) -> _Table:
    """Return `data` as a `model`, or raise an InputError that names `source` and each bad key."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        raise _worded(error, source) from None


def _worded(error: ValidationError, source: str) -> InputError:
    faults = error.errors(include_url=False)
    # A list whose only item is faulty is also reported as too short; that would mislead.
    faults = [f for f in faults if f["type"] != "too_short" or not f["input"]] or faults
    return InputError("\n".join(f"{source}: {_describe(f)}" for f in faults[:10]))


def _describe(fault: Mapping[str, Any]) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])
    key = "".join(parts).lstrip(".")
    got = repr(fault["input"])[:80]
    match fault["type"]:
        case "missing":
            text = "this key is required; add it"
        case "value_error":
            text = str(fault["ctx"]["error"])
        case "model_type" | "dict_type":
            text = f"must be a table, as in [{key}], got {got}"
        case "tuple_type" | "list_type":
            text = f"must be a list (for tables, write [[{key}]]), got {got}"
        case "too_short" | "too_long":
            text = fault["msg"].replace("Tuple", "the list").replace(" after validation", "")
        case _ if isinstance(fault["input"], float) and not abs(fault["input"]) <= 1e30:
            text = f"must be a finite number of size at most 1e30, got {got}"
        case _:
            text = f"{fault['msg'].replace('Input should', 'must')}, got {got}"
    return f"{key}: {text}" if key else text
