"""The classes of unit that are paid for all that they make, or are spared deviation charges."""

import numpy as np

from shadowbook.model.resource import resources_in
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.terms.term import Label, Term, given

LOAD_MODIFIER = "a must-take unit with no telemetry modifies its Transmission Owner's load"


@shared
def behind_the_meter(facts: Facts) -> Term:
    """Its rating for the Capability Period has an injection limit or a host load."""
    rows, name = facts.records.rows("ratings", None, facts.resource.name), "‹behind the meter›"
    hosted = ~np.isnan(rows["injection_limit_mw"]) | ~np.isnan(rows["host_load_mw"])
    if not hosted.any():
        return facts.fact(name, False)
    seasons = set(rows["capability_period"][hosted])
    days = [str(Season.of(day)) in seasons for day in facts.timeline.dates]
    return given(Label(name, YES_NO), facts.days, days)


def _district_steam(facts: Facts) -> Term:
    """The exemption is for 533 MW of such units in all, and NYISO says which those are."""
    exempt = facts.is_exempt_as("district_steam")
    if facts.resource.row.get("exemption") != "district_steam":
        return exempt
    rows = [each.on(facts.span.first_day).row for each in resources_in(facts.records).values()]
    held = sum(row["uol_mw"] or 0 for row in rows if row["exemption"] == "district_steam")
    most = facts.setting("district_steam_limit")
    why = f"the book's district steam units make {held:,g} MW, and not all of that can be exempt"
    supply = "which district steam units are exempt (resources file, column exemption)"
    return exempt.assuming(why, supply, held > most.values, facts.days)


@shared
def must_take(facts: Facts) -> Term:
    """An old contract or district steam, unless behind the meter or aggregated (MST 4.5)."""
    exempt = facts.is_exempt_as("pre_1999_contract") | _district_steam(facts)
    if exempt.op == "constant" and not exempt.holds():
        return exempt
    return exempt & ~facts.is_a("der_aggregation") & ~behind_the_meter(facts)
