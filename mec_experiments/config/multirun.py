"""Whether the jobs of a multirun can share one set of tables."""

from mec_experiments.config.entries import AXES
from mec_experiments.config.settings import Settings
from mec_experiments.storage.redaction import secrets_in


def obstacle(jobs: list[Settings]) -> str | None:
    """Why they cannot, if one name would then mean several things."""
    for key in ("fractions", "shared_seed"):
        if any(getattr(job, key) != getattr(jobs[0], key) for job in jobs):
            return f"They differ in {key}, which all cells of a leaderboard must share."
    tuned = [entry.key for job in jobs for entry in job.centralities if entry.variants]
    trials = [([n.described for n in job.networks], job.seed, job.repeats) for job in jobs]
    if tuned and any(own != trials[0] for own in trials):
        return f"Each tunes {tuned[0]} on its own networks and seeds. Put them all in one sweep."
    trained = [entry.key for job in jobs for entry in job.trained]
    if trained and any(own[0] != trials[0][0] for own in trials):
        return f"Each trains {trained[0]} on its own networks. Put them all in one sweep."
    secrets: dict[str, set[str]] = {}
    for entry in (entry for job in jobs for axis in AXES for entry in getattr(job, axis)):
        own = secrets_in(entry.described)
        if secrets.setdefault(entry.key, own) != own:
            return f"They differ in a secret of {entry.key}, which no name may show."
    return None
