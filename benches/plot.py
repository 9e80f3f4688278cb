"""The paper's three timing tables as a picture."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

CURVES = {
    "DerksenGandini": ("InvariantRing, Derksen-Gandini", "#D55E00", "s"),
    "Default": ("InvariantRing, default", "#666666", "^"),
    "Elementary": ("seedgrow", "#0072B2", "o"),
}


def draw(times: Mapping[tuple[str, str, int], float], cap: int, path: Path) -> None:
    """`times` holds seconds by strategy, matrix and prime."""
    names, primes = sorted({key[1] for key in times}), sorted({key[2] for key in times})
    figure = Figure(figsize=(10, 4), layout="constrained")
    for name, axes in zip(names, figure.subplots(1, len(names), sharey=True)):
        for strategy, (label, color, marker) in CURVES.items():
            done = [p for p in primes if (strategy, name, p) in times]
            seconds = [times[strategy, name, p] for p in done]
            axes.semilogy(done, seconds, label=label, color=color, marker=marker, ms=4)
        axes.axhline(cap, color="#D55E00", ls=":", lw=1, label=f"stopped at {cap} s")
        axes.set(title=f"{name} weight matrix", xlabel="p")
        axes.grid(alpha=0.25)
    figure.axes[0].set_ylabel("seconds inside Macaulay2")
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)
