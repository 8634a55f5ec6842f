"""What the products for each sounding have in common."""

from collections.abc import Iterable
from datetime import timedelta
from typing import TypeVar

import pandas as pd

from sudestada_adapters import Settings

from ._seam import Change, Inputs, Job, Product, Trigger


class SoundingSettings(Settings):
    pass


_Settings = TypeVar("_Settings", bound=SoundingSettings)


class SoundingProduct(Product[_Settings]):
    """A job for each sounding, with its platform as the subject."""

    trigger = Trigger(on=("sounding",))
    on_by_default = True

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        return (
            Job(time.to_pydatetime(), name)
            for name, time in zip(change.rows["platform"], change.rows["time"], strict=True)
        )

    def levels(self, job: Job, inputs: Inputs) -> pd.DataFrame:
        return inputs.observations("sounding", job.time, job.time + timedelta(seconds=1), platform=job.subject)
