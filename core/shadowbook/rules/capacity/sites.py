"""The CSR Scheduling Limits of a resource that shares its site."""

import numpy as np

from shadowbook.model.arrays import Floats, Ints, locate, pick
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Records
from shadowbook.rules.capacity.seller import own_by_hour


def site_limit_mw(records: Records, resource: Resource, hours: Ints, way: str) -> Floats:
    """`way` is injection or withdrawal. The hour's own limit, else the standing one, else NaN."""
    site, column = resource.row.get("site"), f"site_{way}_mw"
    if site is None:
        return own_by_hour(resource, hours, lambda then: then.row.get(column))
    standing = np.full(len(hours), np.nan)
    for other in resources_in(records).values():
        if not any(Resource(row).is_at(site) for row in other.history):
            continue
        stated = own_by_hour(other, hours, lambda r: r.row[column] if r.is_at(site) else None)
        standing = np.fmin(standing, stated)
    span = Span(int(hours.min()), int(hours.max()) + HOUR_SECONDS)
    rows = resource.site_limits(records, span)
    hourly = np.abs(pick(rows[f"{way}_limit_mw"], locate(rows.times, hours)))
    return np.where(np.isnan(hourly), standing, hourly)
