"""The plot of how the engine's time grows with agents and with rounds."""

from pathlib import Path

from benchmarks.families import NOISES, noise_name
from benchmarks.runs import Run


def plot_growth(by_agents: list[Run], by_rounds: list[Run], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    layout = (("agents", "rounds", by_agents), ("rounds", "agents", by_rounds))
    for axes, (varied, fixed, runs) in zip(panels, layout, strict=True):
        for noise, marker in zip(NOISES, "os^D", strict=True):
            series = [run for run in runs if run.case.noise == noise]
            sizes = [getattr(run.case, varied) for run in series]
            seconds = [run.seconds for run in series]
            (line,) = axes.plot(sizes, seconds, marker=marker, label=noise_name(noise))
            cut = [index for index, run in enumerate(series) if not run.proved]
            line.set_markevery([index for index in range(len(series)) if index not in cut])
            axes.scatter([sizes[i] for i in cut], [seconds[i] for i in cut], marker="x", c="black")
        axes.axhline(runs[0].time_limit, color="grey", linestyle=":", label="limit (×: no proof)")
        axes.set(xlabel=varied, yscale="log", title=f"{getattr(runs[0].case, fixed)} {fixed}")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("seconds to a proof, warm")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
