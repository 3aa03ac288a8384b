"""Writing the tables of a case as TOML."""

import re
from collections.abc import Mapping
from typing import Any

_PLAIN_LIST = re.compile(r"\[\n((?: +[^\[\]{}\n]+,\n)+) *\]")
_LONGEST_LIST = 80  # characters; a longer list has a line for each item


def toml_text(tables: Mapping[str, Any]) -> str:
    """Return text that `read_toml` turns back into the same tables, which hold no None."""
    import tomli_w

    text = tomli_w.dumps({name: table for name, table in tables.items() if name != "sweep"})
    if "sweep" in tables:
        # The order of the varied keys is that of the rows. As a table of its own, which is how
        # tomli-w writes it, a range would follow every list.
        varied = {key: values for key, values in tables["sweep"].items() if "." in key}
        text += "\n[sweep]\n"
        for key, values in varied.items():
            if isinstance(values, Mapping):
                name = tomli_w.dumps({key: 0}).removesuffix(" = 0\n")
                text += f"{name} = {{ {', '.join(tomli_w.dumps(values).splitlines())} }}\n"
            else:
                text += tomli_w.dumps({key: values})
        options = {key: value for key, value in tables["sweep"].items() if key not in varied}
        text += tomli_w.dumps({"sweep": options}).removeprefix("[sweep]\n")
    return _PLAIN_LIST.sub(_on_one_line, text)  # no string holds a raw line break


def _on_one_line(listed: re.Match[str]) -> str:
    items = " ".join(line.lstrip(" ") for line in listed[1].removesuffix(",\n").split("\n"))
    return f"[{items}]" if len(items) <= _LONGEST_LIST else listed[0]
