"""Teaches papermill to write parameters in Go. Importing this module is enough."""

import json
import math
import re
from typing import Any

from papermill.engines import NBClientEngine
from papermill.exceptions import PapermillException
from papermill.models import Parameter
from papermill.translators import Translator, papermill_translators

__all__ = ["GoTranslator", "NBClientEngine"]

# name := value, or var name type = value, with an optional comment.
DECLARATION = re.compile(r"^(?:var +)?(\w+) *([^\s:=]*) *:?= *(.+?)(?: +// *(.*))?$", re.MULTILINE)


class GoTranslator(Translator):
    """Assigns to the notebook's variables, so that each keeps its type and Go refuses a value that does not fit."""

    @classmethod
    def translate(cls, val: Any) -> str:
        if isinstance(val, float) and not math.isfinite(val):
            return "math.NaN()" if math.isnan(val) else f"math.Inf({1 if val > 0 else -1})"
        if not isinstance(val, (bool, int, float, str)):
            raise PapermillException(f"{val!r} is not a number, a bool or a string, so Go has no literal for it")
        return json.dumps(val, ensure_ascii=False)

    @classmethod
    def codify(cls, parameters: dict[str, Any], comment: str = "Parameters") -> str:
        lines = [f"// {comment}"]
        for name, val in parameters.items():
            if not name.isidentifier():
                raise PapermillException(f"{name!r} is not the name of a Go variable")
            if isinstance(val, list):
                # Appending to an empty slice of the variable's own type needs no name for that type.
                lines.append(f"{name} = append({', '.join([f'{name}[:0:0]', *map(cls.translate, val)])})")
            else:
                lines.append(f"{name} = {cls.translate(val)}")
        return "\n".join(lines) + "\n"

    @classmethod
    def inspect(cls, parameters_cell: Any) -> list[Parameter]:
        found = DECLARATION.findall(parameters_cell["source"])
        return [Parameter(name, kind or "None", default, comment) for name, kind, default, comment in found]


papermill_translators.register("go", GoTranslator)
