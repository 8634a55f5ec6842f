"""A product small enough to show what the framework does."""

import os
from typing import ClassVar

import pandas as pd

from sudestada.products import Bulletin, Job, Output, Product, RefusalError, Trigger, Wait
from sudestada_adapters import Settings

RAIN = "station,date,rain\nA,2020-01-01,{}\n"


class Total(Product[Settings]):
    name = "total"
    settings_type = Settings
    trigger = Trigger(cron="0 0 * * *", on=("station",))
    templates: ClassVar = {"en": "RAIN\nTotal {{ total }} mm at {{ stations }}"}

    def jobs_for(self, change, inputs):
        return [Job(time.to_pydatetime()) for time in change.rows.time]

    def waits_for(self, job, inputs):
        return None if len(inputs.observations("station", job.time)) else Wait("rain", job.time.replace(hour=12))

    def run(self, job, inputs, workspace):
        days = inputs.observations("station", job.time)
        total = days.rain.sum()
        if total == 13:
            raise RefusalError("thirteen")
        if total == 66:
            os._exit(3)
        values = {"total": total, "stations": days.platform[0], "inverse": 1 / float(total)}
        return Output({"total": pd.DataFrame({"total": [total]})}, [Bulletin(days.platform[0], values)])


class SlowTotal(Total):
    long_running = True
