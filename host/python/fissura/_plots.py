"""The library's charts, drawn by matplotlib."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Chart = dict[str, Any]
AxesChoice: TypeAlias = "Axes | Iterable[Axes] | None"


def line_chart(title: str, label: str, series: Sequence[Any], highest: float = math.nan) -> Chart:
    """Against crack length in mm, and from 0 up."""
    return {
        "title": title,
        "x": ("Crack length (mm)", False, math.nan, math.nan),
        "y": (label, False, 0, highest),
        "series": series,
        "patches": [],
    }


def literal(text: str) -> str:
    return text.replace("$", r"\$")


def draw_patches(axes: "Axes", chart: Chart) -> None:
    from matplotlib.collections import PolyCollection

    corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1, _ in chart["patches"]]
    cells = PolyCollection(corners, array=[patch[4] for patch in chart["patches"]], cmap="Blues")
    cells.set_clim(-0.15, 1)
    axes.add_collection(cells)
    axes.autoscale_view()
    lightest, darkest = chart["shading"]
    levels, labels = zip((0, lightest), *chart.get("shade_marks", ()), (1, darkest), strict=True)
    axes.figure.colorbar(cells, ax=axes).set_ticks(levels, labels=labels)


def draw_chart(axes: "Axes", chart: Chart) -> None:
    (x_label, x_log, *x_range), (y_label, y_log, *y_range) = chart["x"], chart["y"]
    axes.set(xscale="log" if x_log else "linear", yscale="log" if y_log else "linear")
    for label, style, colour, x, y, y_high in chart["series"]:
        look: dict[str, Any] = {
            "label": literal(label) or None,
            "color": f"C{colour}" if colour >= 0 else "grey",
        }
        if style == "band":
            axes.fill_between(x, y, y_high, alpha=0.2, linewidth=0, **look)
        else:
            stride = max(1, len(x) // 60) if style == "dots" else 1
            axes.plot(
                x[::stride],
                y[::stride],
                {"line": "-", "dashed": "--", "dots": ".", "data": "."}[style],
                **look,
            )
    if chart["patches"]:
        draw_patches(axes, chart)
    axes.set(title=literal(chart["title"]), xlabel=literal(x_label), ylabel=literal(y_label))
    for axis, ticks in ((axes.xaxis, chart.get("x_ticks")), (axes.yaxis, chart.get("y_ticks"))):
        if ticks is not None:
            axis.set_ticks([tick[0] for tick in ticks], [tick[1] for tick in ticks])
            axis.set_ticks([], minor=True)
    axes.set_xlim(*(None if math.isnan(end) else end for end in x_range))
    axes.set_ylim(*(None if math.isnan(end) else end for end in y_range))
    if not any(series[0] for series in chart["series"]):
        return
    if chart["patches"]:  # A map has no empty corner.
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(0, -0.12))
    else:
        axes.legend(fontsize="small")


def pick(charts: list[Chart], choice: int | str) -> Chart:
    for place, chart in enumerate(charts):
        if choice == place or (
            isinstance(choice, str) and choice.lower() in chart["title"].lower()
        ):
            return chart
    titles = ", ".join(repr(chart["title"]) for chart in charts)
    raise ValueError(f"chart = {choice!r}: there is no such figure; choose among {titles}")


def draw(charts: list[Chart], ax: AxesChoice = None, choice: int | str | None = None) -> "Figure":
    import matplotlib.pyplot as plt

    if not charts:
        raise ValueError("this result has no figures")
    charts = charts if choice is None else [pick(charts, choice)]
    if ax is not None:
        given = np.ravel(np.array(ax, object))
        for axes, chart in zip(given, charts, strict=False):
            draw_chart(axes, chart)
        return cast("Figure", given[0].figure)
    columns = min(len(charts), 2)
    rows = math.ceil(len(charts) / columns)
    figure = plt.figure(figsize=(6 * columns, 4 * rows), layout="constrained")
    for number, chart in enumerate(charts, start=1):
        draw_chart(figure.add_subplot(rows, columns, number), chart)
    return figure
