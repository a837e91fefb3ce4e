"""Whether rivals are judged fairly: the readings of a baseline, and the rules of tuning."""

import numpy as np

import mec_experiments as mec
from mec_experiments.evaluation.standings import chosen_on_others, standings
from tests.benchmarks.measuring import heading, measured_sweep, reference, row

SWEEPS = 2000
# Each value's true mean, in standard deviations of one family's result. `random` has 0.
CASES = {"Two tie": [0, 0], "Five tie": [0] * 5, "One of three is better": [0, 0, 1]}


def readings(folder):
    """Kendall's τ of collective influence against SIR at the epidemic threshold."""
    measured_sweep(
        folder,
        *("networks=file", f"networks.file.path={reference()}/benchmarks/corpus/netscience.txt.gz"),
        *("centralities=collective_influence", "processes=sir", "detectors=one_level"),
        "+centralities.order={like: collective_influence, adaptive: true}",
        *("output_dir=out", "figures=false", "tracking.enabled=false"),
    )
    heading("Ranking", "Setting", "τ on netscience")
    curves = mec.load_results(folder / "out")["curves"]
    for each in curves.query("metric == 'kendall_tau'").itertuples():
        row(each.centrality, each.setting, f"{each.value:.3f}")


def tuning_rules(folder):
    """Both rules meet the same simulated sweeps. "Far" is over one standard error of a mean."""
    below = "Below every value", "Far below"
    heading("Families", "Values", "Folds", *below, "Loss to the best", "Found better than random")
    for families in (8, 30):
        for case, means in CASES.items():
            for folds in (None, 5):
                generator = np.random.default_rng(families)
                sweeps = [_sweep(generator, families, means, folds) for _ in range(SWEEPS)]
                under, far_under, loss, found = np.mean(sweeps, axis=0)
                shares = [f"{100 * share:.1f} %" for share in (under, far_under, found)]
                row(
                    str(families),
                    case,
                    str(folds or families),
                    *shares[:2],
                    f"{loss:.2f}",
                    shares[2],
                )


def _sweep(generator, families, means, folds):
    tried = generator.normal(means, size=(families, len(means)))
    tuned = tried[range(families), chosen_on_others(tried, range(families), folds)]
    results = np.column_stack([tuned, generator.normal(size=families)])
    found = standings(results, range(families), False, np.array([True, False]))[1]
    fall = tried.mean(axis=0).min() - tuned.mean()
    return fall > 1e-9, fall > families**-0.5, max(means) - tuned.mean(), found["differs_from_best"]
