#!/usr/bin/python3
"""Put the figures that `make validate` left into the validation page, and draw its pictures.

    gallery.py FIGURES_FOLDER docs/validation.md

Only the text between `<!-- TOPIC -->` and `<!-- end -->` changes, for the topics that were run.
"""
import json
import re
import sys
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure


def draw_panel(axes: Axes, plot: dict) -> None:
    axes.set_title(plot["title"], fontsize=9)
    axes.tick_params(labelsize=8)
    if "rows" in plot:
        left, bottom, right, top = plot.get("extent", (0, 0, 1, 1))
        rows = [[float(value) for value in row] for row in plot["rows"]]  # "nan" outside the mesh
        axes.imshow(rows, origin="lower", extent=(left, right, bottom, top), cmap="RdBu_r",
                    interpolation="bilinear")
    for x, y, *label in plot["curves"]:
        if label == ["reference"]:
            axes.plot(x, y, "k", linewidth=0.7)
        elif label == ["data"]:
            axes.plot(x, y, "ko", markersize=3)
        else:
            axes.plot(x, y, linewidth=1.6, label="".join(label))
    if plot.get("log"):
        axes.set(xscale="log", yscale="log")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=7, frameon=False)


def draw(plots: list[dict], path: Path) -> None:
    columns = min(len(plots), 4 if len(plots) in (4, 7, 8) or len(plots) > 9 else 3)
    rows = -(-len(plots) // columns)
    figure = Figure(figsize=(3.2 * columns, 2.4 * rows), layout="constrained")
    for index, plot in enumerate(plots, 1):
        draw_panel(figure.add_subplot(rows, columns, index), plot)
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=80, metadata={"Software": None})


def table(items: list[dict]) -> str:
    lines = ["| Figure | Measured | Limit |", "|---|---|---|"]
    for item in items:
        lines.append(f"| **{item['name']}** | | |")
        for figure in item["figures"]:
            measured = figure["measured"] + ("" if figure["holds"] else " **(misses)**")
            limit = figure["limit"].replace("<=", "≤").replace(">=", "≥")
            lines.append(f"| {figure['label']} | {measured} | {limit} |")
        if "skipped" in item:
            lines.append(f"| further figures | not measured: {item['skipped']} | |")
    return "\n".join(lines) + "\n"


def main() -> None:
    folder, page = map(Path, sys.argv[1:])

    def fill(block: re.Match) -> str:
        topic = block[1]
        items = [json.loads(path.read_text("utf-8")) for path in sorted(folder.glob(f"{topic}.*"))]
        if not items:
            return block[0]
        text = table(items)
        plots = [plot for item in items for plot in item["plots"]]
        if plots:
            picture = f"images/validation-{topic}.png"
            draw(plots, page.parent / picture)
            text = f"![Plots of the topic {topic}]({picture})\n\n{text}"
        return f"<!-- {topic} -->\n{text}\n<!-- end -->"

    text = re.sub(r"<!-- (\w+) -->.*?<!-- end -->", fill, page.read_text("utf-8"), flags=re.S)
    page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
