"""The base of everything that users configure."""

import difflib
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator


class Settings(BaseModel):
    """A table of settings. An unknown key is an error that names the nearest valid one."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, hide_input_in_errors=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, values: Any) -> Any:
        for key in values if isinstance(values, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(unknown("key", key, cls.model_fields))
        return values


def unknown(what: str, name: str, valid: Iterable[str]) -> str:
    """The message for a name that is not among the valid ones."""
    nearest = difflib.get_close_matches(name.lower(), list(valid), n=1, cutoff=0)
    return f"unknown {what} {name!r}; " + (f"the nearest valid one is {nearest[0]!r}" if nearest else "there are none")
