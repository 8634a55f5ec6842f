"""A product that declares all that a page can show, with a job for each station."""

from typing import ClassVar

import pandas as pd
from matplotlib.figure import Figure

from sudestada.products import Alert, Bulletin, Job, Label, Output, Plot, Product, RefusalError, Trigger
from sudestada_adapters import Settings

ODD_NAMES = ("<script>alert(1)</script>", '"><img src=x onerror=alert(1)>', "=1+1", "../x", "{n}$x^$ & ñ")


def rain(*rows):
    """Each row is (station, day of January 2020, mm)."""
    table = pd.DataFrame([(id, f"2020-01-{day:02}", mm) for id, day, mm in rows], columns=["station", "date", "rain"])
    return table.to_csv(index=False)


class Gauges(Product[Settings]):
    """It refuses 13 mm, raises an alert at 50 mm, and cannot draw 7 mm."""

    name = "gauges"
    settings_type = Settings
    trigger = Trigger(on=("station",))
    templates: ClassVar = {"en": "Rain at {{ id }}: {{ mm }} mm", "es": "Lluvia en {{ id }}: {{ mm }} mm"}
    title = Label("Rain gauges", "Pluviómetros")
    labels: ClassVar = {
        "day": Label("The day", "El día"),
        "rain": Label("Rain", "Lluvia", "mm"),
        "sky": Label("Sky", "Cielo"),
        "sky.wet": Label("rainy", "lluvioso"),
        "stored.png": Label("A stored picture", "Una imagen guardada"),
    }
    drawn = 0

    def jobs_for(self, change, inputs):
        return [Job(time.to_pydatetime(), id) for id, time in zip(change.rows.platform, change.rows.time, strict=True)]

    def run(self, job, inputs, workspace):
        id, mm = job.subject, inputs.observations("station", job.time, platform=job.subject).rain[0]
        if mm == 13:
            raise RefusalError(f"{id} is unlucky")
        files = [workspace.folder / name for name in ("stored.png", "page.html")]
        Figure((0.2, 0.1)).savefig(files[0])
        files[1].write_text("<script>alert(1)</script>")
        table = pd.DataFrame({"platform": [id], "rain": [mm], "sky": ["wet"]})
        alerts = [Alert("downpour", id, f"{id} is flooded")] * int(mm == 50)
        return Output({"day": table}, [Bulletin(id, {"id": id, "mm": mm})], files, alerts=alerts)

    def plots(self, result, inputs):
        def draw(language):
            self.drawn += 1
            figure = Figure((1, 0.5))
            figure.text(0.1, 0.4, f"{language} {1 / int(result.table().rain[0] - 7):.1f}")
            return figure

        yield Plot(f"bar-{result.job.subject}", Label(*[result.job.subject] * 2), draw)
