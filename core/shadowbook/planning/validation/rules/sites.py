"""Resources that share a site with storage."""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats, locate, pick
from shadowbook.model.parameters import Standing
from shadowbook.model.resource import Resource
from shadowbook.planning.validation.rule import NEEDS_TYPE, Unchecked, Verdicts, bid_rule, error, mw
from shadowbook.planning.validation.submission import Submission, exceeds
from shadowbook.rules.capacity.sites import site_limit_mw

_WAYS = ("injection", "withdrawal")
_SHARED = ("csr_injection_mw", "csr_withdrawal_mw", "csr_outage")


def _beside(bids: Submission, owner: int, other: Resource, column: str) -> Floats:
    """A neighbour's Day-Ahead value in each of the owner's hours: here, else in the book."""
    if other in bids.resources:
        theirs = bids.day_ahead_bids(bids.resources.index(other))
    else:
        theirs = bids.records.rows("bids", bids.span, other.name).where(market="DA")
    return pick(theirs[column], locate(theirs.times, bids.bids.times[bids.owner == owner]))


def _neighbours(bids: Submission) -> list[tuple[int, Resource]]:
    return [
        (owner, other)
        for owner, resource in enumerate(bids.resources)
        for other in (bids.known.values() if resource else ())
        if resource and other is not resource and other.is_at(resource.row.get("site"))
    ]


@bid_rule("One set of site limits", "User's Guide 7.4.1", Standing.TARIFF)
def same_site_limits(bids: Submission) -> Verdicts:
    """Co-located resources state the same limits and the same outage type."""
    for owner, other in _neighbours(bids):
        own = bids.owner == owner
        for column in _SHARED:
            theirs, differs = _beside(bids, owner, other, column), np.zeros(len(bids), dtype=bool)
            differs[own] = pd.notna(theirs) & (theirs != bids[column][own])
            text = f"{column} is not the same as in the bid of {other.name}. Make them agree."
            yield error(bids.day_ahead & differs & bids.given(column), column, text)


@bid_rule("Co-located limits", "MST 4.2.1.3.2; User's Guide 7.4", Standing.TARIFF)
def co_located(bids: Submission) -> Verdicts:
    """A co-located resource has both site limits, and storage does not commit itself past them."""
    yield Unchecked(bids.untyped & bids.day_ahead, NEEDS_TYPE)
    limits = {way: np.full(len(bids), np.nan) for way in _WAYS}
    for way, limit in limits.items():
        for owner, resource in enumerate(bids.resources):
            if resource is not None:
                own = bids.owner == owner
                limit[own] = site_limit_mw(bids.records, resource, bids.bids.times[own], way)
        np.copyto(limit, np.abs(bids[f"csr_{way}_mw"]), where=bids.given(f"csr_{way}_mw"))
        yield error(
            bids.has_fact("site") & bids.day_ahead & np.isnan(limit),
            "",
            f"A co-located resource must state its site's {way} limit. Enter site_{way}_mw in the "
            "resources table, or the hour's own under co-located limits.",
        )
    for owner, other in _neighbours(bids):
        least = "uol_normal_mw" if other.row.get("fixed_block") else "min_gen_mw"
        taken = np.nan_to_num(_beside(bids, owner, other, least)).clip(0)
        limits["injection"][bids.owner == owner] -= taken
    flow = np.where(bids.is_a("storage"), bids.self_committed_mw, np.nan)
    most = np.where(flow < 0, limits["withdrawal"], limits["injection"].clip(0))
    yield error(
        bids.day_ahead & exceeds(np.abs(flow), most),
        "self_commit_mw",
        lambda n: (
            f"Storage commits itself to {'withdraw' if flow[n] < 0 else 'inject'} "
            f"{mw(abs(flow[n]))}, past the site's room. Reduce it to {mw(most[n])} or less."
        ),
    )
