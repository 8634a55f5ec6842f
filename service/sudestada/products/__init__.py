"""The product seam. A product is one class; scheduling, retry, storage, publishing and metrics come with it."""

from ._hazards import Hazard, Place, Threat, WarningMessage
from ._seam import (
    Alert,
    Bulletin,
    Change,
    Gauge,
    Inputs,
    Job,
    Label,
    Output,
    Plot,
    Product,
    RefusalError,
    Result,
    Trigger,
    Wait,
    Workspace,
)

__all__ = [
    "Alert",
    "Bulletin",
    "Change",
    "Gauge",
    "Hazard",
    "Inputs",
    "Job",
    "Label",
    "Output",
    "Place",
    "Plot",
    "Product",
    "RefusalError",
    "Result",
    "Threat",
    "Trigger",
    "Wait",
    "WarningMessage",
    "Workspace",
]
