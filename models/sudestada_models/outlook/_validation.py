"""Tables of how the hindcasts did, beside persistence, and the decision on where there is skill."""

import numpy as np
import pandas as pd

from . import _scores as scores
from ._stepwise import Array

SERIES = ["observed", "forecast", "persistence"]
_FALSE_SITES = 0.05


def site_scores(hindcasts: pd.DataFrame) -> pd.DataFrame:
    """A row for each site, of one season's hindcasts or of all."""
    (site, sites), (time, times) = (pd.factorize(hindcasts[key], sort=True) for key in ("platform", "time"))
    wide = np.full((5, len(sites), len(times)), np.nan)
    wide[:, site, time] = [*(hindcasts[name].to_numpy() for name in SERIES), *_ranked_scores(hindcasts)]
    observed, forecast, persistence, ours, thirds = wide
    r, plain = scores.correlation(forecast, observed), scores.correlation(persistence, observed)
    n, plain_n = scores.independent_count(forecast, observed), scores.independent_count(persistence, observed)
    z, chance = scores.fisher_comparison(r, n, plain, plain_n)
    return pd.DataFrame(
        {
            "platform": sites,
            "n": np.isfinite(observed).sum(axis=1),
            "correlation": r,
            "p_value": scores.correlation_chance(r, n),
            "relative_error": scores.relative_error(forecast, observed),
            "climatology_error": scores.relative_error(0 * observed, observed),
            "rpss": 1 - np.nansum(ours, axis=1) / np.nansum(thirds, axis=1),
            "persistence_correlation": plain,
            "persistence_error": scores.relative_error(persistence, observed),
            "fisher_z": z,
            "fisher_p": chance,
        }
    )


def _ranked_scores(rows: pd.DataFrame) -> tuple[Array, Array]:
    """The ranked probability score of each hindcast, and that of equal chances."""
    dry, wet = (rows["rain"] < rows["lower_tercile"]).to_numpy(), (rows["rain"] > rows["upper_tercile"]).to_numpy()
    ours = (rows["p_below"].to_numpy() - dry) ** 2 + (rows["p_above"].to_numpy() - wet) ** 2
    return ours, (1 / 3 - dry) ** 2 + (1 / 3 - wet) ** 2


def has_skill(skill: pd.DataFrame, level: float) -> "pd.Series[bool]":
    """For rows of site and season. With useless predictors, the chance that any row passes is at most `level`.

    First the season must pass, on the screening's chance for the region or for its best sites, with the false discovery
    rate held over the seasons. The hindcasts' t test cannot do that: it does not know how many candidates were tried.
    Then the site's hindcasts must correlate, with the rate held over the sites, and beat climatology.
    """
    by_season = skill.groupby("season")
    best = by_season["screening_p"].agg(lambda chances: _adjusted(chances).min())
    seasons = _adjusted(2 * best.clip(upper=by_season["regional_p"].first())) < level
    one_sided = (skill["p_value"] / 2).where(skill["correlation"] > 0).fillna(1)
    sites = one_sided.groupby(skill["season"]).transform(_adjusted) < _FALSE_SITES
    better = (skill["relative_error"] < skill["climatology_error"]) & (skill["rpss"] > 0)
    return skill["season"].map(seasons) & sites & better & (skill["predictors"] != "")


def _adjusted(chances: "pd.Series[float]") -> "pd.Series[float]":
    """The false discovery rate at which each would pass (Benjamini and Hochberg's rule)."""
    falling = chances.sort_values(ascending=False)
    return (falling * len(falling) / np.arange(len(falling), 0, -1)).cummin().reindex(chances.index)


def regional_tables(hindcasts: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The sites together: each season's mean anomalies and pattern correlations, and the principal components."""
    wide = {name: hindcasts.pivot(index="time", columns="platform", values=name) for name in SERIES}
    region = hindcasts.groupby("time").agg({"season": "first"} | dict.fromkeys(SERIES, "mean"))
    for name, column in (("forecast", "pattern_correlation"), ("persistence", "persistence_pattern")):
        region[column] = scores.pattern_correlation(wide[name].to_numpy(), wide["observed"].to_numpy())
    modes = {name: scores.principal_components(table) for name, table in wide.items()}
    loadings = pd.concat({name: own.reindex(columns=[1, 2]) for name, (_, own) in modes.items()})
    return {
        "region": region.reset_index(),
        "seasons": pd.DataFrame(
            {"season": name} | _of_region(own) for name, own in (*region.groupby("season", sort=False), ("all", region))
        ),
        "components": pd.concat([own.assign(series=name) for name, (own, _) in modes.items()], ignore_index=True),
        "loadings": loadings.add_prefix("loading_").rename_axis(["series", "platform"]).reset_index(),
    }


def phase_scores(region: pd.DataFrame, indices: dict[str, "pd.Series[float]"]) -> pd.DataFrame:
    """The regional mean's scores apart for when each standardised index, on the rows of `region`, is beyond ±1."""
    rows = [
        {"predictor": name, "phase": phase} | _of_region(region[within])
        for name, index in indices.items()
        for phase, within in (("strong", index.abs() > 1), ("weak", index.abs() <= 1))
    ]
    return pd.DataFrame(rows, columns=["predictor", "phase", "n", "correlation", "p_value"])


def _of_region(region: pd.DataFrame) -> dict[str, object]:
    forecast, observed = region["forecast"].to_numpy()[None], region["observed"].to_numpy()[None]
    r = scores.correlation(forecast, observed)
    chance = scores.correlation_chance(r, scores.independent_count(forecast, observed))
    # A hindcast of no anomaly anywhere counts as no likeness, or the mean would be of the bold ones alone.
    patterns = region["pattern_correlation"].fillna(0 * region["persistence_pattern"])
    row = {"n": len(region), "correlation": r[0], "p_value": chance[0]}
    return row | {"pattern_correlation": patterns.mean(), "persistence_pattern": region["persistence_pattern"].mean()}
