"""The library's charts, drawn by matplotlib."""

import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Chart = dict[str, Any]


def literal(text: str) -> str:
    return text.replace("$", r"\$")


def draw_patches(axes: "Axes", chart: Chart) -> None:
    from matplotlib.collections import PolyCollection

    corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1, _ in chart["patches"]]
    cells = PolyCollection(corners, array=[patch[4] for patch in chart["patches"]], cmap="Blues")
    cells.set_clim(-0.15, 1)
    axes.add_collection(cells)
    axes.autoscale_view()
    axes.figure.colorbar(cells, ax=axes).set_ticks([0, 1], labels=chart["shading"])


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
    axes.set_xlim(*(None if math.isnan(end) else end for end in x_range))
    axes.set_ylim(*(None if math.isnan(end) else end for end in y_range))
    if any(series[0] for series in chart["series"]):
        axes.legend(fontsize="small")


def draw(charts: list[Chart]) -> "Figure":
    import matplotlib.pyplot as plt

    if not charts:
        raise ValueError("this result has no figures")
    columns = min(len(charts), 2)
    rows = math.ceil(len(charts) / columns)
    figure = plt.figure(figsize=(6 * columns, 4 * rows), layout="constrained")
    for number, chart in enumerate(charts, start=1):
        draw_chart(figure.add_subplot(rows, columns, number), chart)
    return figure
