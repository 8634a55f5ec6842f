"""What the products' plots have in common."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._seam import Label

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933")
"""They stay apart for colour-blind readers."""
BLUE, RED, GREEN, PINK, ORANGE, SKY = COLOURS[:6]
OBSERVED: dict[str, Any] = {"ls": "", "marker": "o", "ms": 3, "color": "black", "zorder": 4}
_MONTHS = Label("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", "ene feb mar abr may jun jul ago sep oct nov dic")
_MOST_ARROWS = 33


def say(language: str, en: str, es: str) -> str:
    return Label(en, es).text(language)


def figure_of(title: str, height: float, width: float = 7.5) -> Figure:
    """Its foot is left free for the mark of made-up data."""
    figure = Figure(figsize=(width, height))
    figure.set_layout_engine("constrained", rect=(0, 0.2 / height, 1, 1 - 0.2 / height))
    figure.suptitle(title, parse_math=False, size=11, weight="bold")
    return figure


def panels_of(figure: Figure, rows: int, columns: int = 1, **options: Any) -> list[Axes]:
    panels = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for axes in panels:
        axes.grid(color="#dddddd", lw=0.6)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=9)
    return panels


def heading(axes: Axes, text: str) -> None:
    axes.set_title(text, loc="left", size=10, parse_math=False, y=1, pad=5)


def legend_above(axes: Axes) -> None:
    """On the heading's line, where it hides no data."""
    if count := len(axes.get_legend_handles_labels()[0]):
        spacing: dict[str, Any] = {"borderaxespad": 0, "columnspacing": 1, "handlelength": 1.4, "handletextpad": 0.4}
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=count, frameon=False, fontsize=8.5, **spacing)


def legend_below(figure: Figure, axes: Axes, columns: int = 3) -> None:
    """Under the panels and above the figure's foot."""
    handles, names = axes.get_legend_handles_labels()
    room = (0.2 + 0.21 * -(-len(names) // columns)) / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, room, 1, 1 - room))
    figure.legend(handles, names, loc="upper center", bbox_to_anchor=(0.5, room), ncols=columns, frameon=False,
                  fontsize=9, borderaxespad=0)  # fmt: skip


def nothing(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color="#555555", size=9)
    axes.set_yticks([])


def time_axis(axes: Axes, start: pd.Timestamp, end: pd.Timestamp, language: str) -> None:
    """Midnights carry their date, and other ticks their hour."""
    months, margin = _MONTHS.text(language).split(), max((end - start) / 50, pd.Timedelta(hours=1))

    def tick(number: float, _: int) -> str:
        time = dates.num2date(number + 1e-7)  # type: ignore[no-untyped-call]
        return f"{time:%H:%M}" if time.hour or time.minute else f"{time.day} {months[time.month - 1]}"

    axes.set_xlim(dates.date2num(start - margin), dates.date2num(end + margin))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=4, maxticks=10))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(tick))
    years = "-".join(dict.fromkeys(map(str, (start.year, end.year))))
    words = say(language, "Time", "Hora") if end - start < pd.Timedelta(days=10) else say(language, "Date", "Fecha")
    axes.set_xlabel(f"{words} (UTC), {years}", size=9)


def arrows(axes: Axes, times: "pd.Series[Any]", directions: "pd.Series[Any]", colour: str) -> None:
    """A row at the top. Each flies with the wind or the waves, which come from `directions`."""
    known = directions.notna().to_numpy()
    if known.any():
        days, angles = days_of(times)[known], np.radians(directions.to_numpy(float)[known])
        hours = next((step for step in (1, 2, 3, 6, 12) if 24 * np.ptp(days) <= step * _MOST_ARROWS), None)
        slots = (24 * days + 1e-4) // (hours or 24 * np.ceil(np.ptp(days) / _MOST_ARROWS))
        shown = np.unique(slots, return_index=True)[1] if len(days) > _MOST_ARROWS else slice(None)
        x, angles = days[shown], angles[shown]
        style: dict[str, Any] = {"pivot": "middle", "units": "inches", "scale": 5.5, "width": 0.016, "headwidth": 4}
        along = axes.get_xaxis_transform()
        axes.quiver(x, np.full(len(x), 0.89), -np.sin(angles), -np.cos(angles), transform=along, color=colour, **style)


def from_zero(axes: Axes, values: Sequence[Any], least: float, room: float = 1.1) -> None:
    """With a fixed least height, so that small values look small."""
    highest = pd.Series(np.concatenate([np.asarray(some, float) for some in values])).max()
    axes.set_ylim(0, room * np.fmax(highest, least))


def with_gaps(table: pd.DataFrame, column: str) -> tuple[Any, Any]:
    """Times and values for a line, which breaks at a gap of over four usual steps."""
    rows = table.dropna(subset=column)
    days, values = days_of(rows["time"]), rows[column].to_numpy(float)
    steps = np.diff(days)
    breaks: Any = np.flatnonzero(steps > 4.01 * np.median(steps[steps > 0])) + 1 if steps.any() else []
    return np.insert(days, breaks, days[breaks]), np.insert(values, breaks, np.nan)


def days_of(times: "pd.Series[Any]") -> Any:
    return dates.date2num(times.to_numpy("datetime64[us]"))  # type: ignore[no-untyped-call]
