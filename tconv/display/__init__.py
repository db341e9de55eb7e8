"""Tables and plots of results. pandas and matplotlib are loaded only when they are asked for."""

import importlib
from collections.abc import Iterable
from types import ModuleType
from typing import Any


def needed(module: str, purpose: str) -> ModuleType:
    """Import a module that tconv does not require, or say what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: run 'pip install {package}'") from error


def as_text(labels: Iterable[Any], separator: str = ", ") -> str:
    """Write the labels of one row on one line, with control characters spelled out."""
    text = separator.join(map(str, labels))
    return "".join(c if c.isprintable() or c == "\xa0" else repr(c)[1:-1] for c in text)
