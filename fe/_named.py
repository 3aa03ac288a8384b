"""A tuple whose items can be had by name too."""

from typing import Any, Generic, Protocol, TypeVar

from fe._errors import InputError


class _HasName(Protocol):
    @property
    def name(self) -> str: ...


_Item = TypeVar("_Item", bound=_HasName)


class ByName(tuple[_Item, ...], Generic[_Item]):
    """`items["lug"]` is the item whose `name` is "lug". In all else it is a tuple."""

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        for item in self:
            if item.name == key:
                return item
        # The nearest name could be that of another interface, so all are listed.
        names = ", ".join(item.name for item in self)
        raise InputError(f"none is named '{key}'. Choose from: {names}.")

    def __contains__(self, key: object) -> bool:
        if isinstance(key, str):
            return any(item.name == key for item in self)
        return super().__contains__(key)
