"""What do I risk by not offering, or by exporting?"""

import math
from collections.abc import Mapping

from shadowbook.market.capacity.exports import export_rows
from shadowbook.market.capacity.stack import Stack
from shadowbook.market.capacity.withholding import penalty_rows, unoffered
from shadowbook.market.study import (
    LOCALITY,
    NOTE,
    RESOURCE,
    Form,
    Heading,
    Sheet,
    Study,
    headings,
    lacks_of,
    total_of,
)
from shadowbook.model.money import money
from shadowbook.model.words import listed

_OUTCOME = [
    *headings(Form.PRICE, price_with="Price with it", price_without="Without it"),
    Heading("penalty", "Penalty", Form.MONEY),
    NOTE,
]
_PENALTIES = [
    LOCALITY,
    *headings(Form.NUMBER, withheld_mw="Withheld (MW)", controlled_mw="Controlled (MW)"),
    *_OUTCOME,
]
_EXPORTS = [
    RESOURCE,
    LOCALITY,
    *headings(Form.NUMBER, exported_mw="Exported (MW)", months="Months compared"),
    Heading("external_price", "Earned there", Form.PRICE),
    *_OUTCOME,
]


def withholding_study(stack: Stack, tried_mw: Mapping[str, float]) -> Study:
    nothing = "You have no rated resource in NYC or G-J this month."
    zones = Sheet.of("penalties", "Not offered", _PENALTIES, penalty_rows(stack, tried_mw), nothing)
    unsold = "No export from NYC or G-J is on file for this month."
    exports = Sheet.of("exports", "Exports", _EXPORTS, export_rows(stack), unsold)
    at_risk = total_of(zones, "penalty") + total_of(exports, "penalty")
    warnings = [] if tried_mw else [warning.text for warning in unoffered(stack)]
    if unplaced := [one.resource for one in stack.positions if not one.locality]:
        warnings.append(f"The zone of {listed(unplaced, most=3)} is not known (resources file).")
    if math.isnan(at_risk):
        outcome = f"The penalty cannot be worked out. {lacks_of(zones, exports)}"
    elif at_risk:
        outcome = f"Up to {money(at_risk)} is at risk in {stack.month.title}."
    else:
        outcome = f"On these figures there is no penalty for {stack.month.title}."
    notes = [
        "MST 23.4.5.4, tariff. That NYC and G-J are the Mitigated Capacity Zones is reconstructed.",
        "The prices are the spot auction model's, not NYISO's.",
        "Say on the Rules page whether you are a Pivotal Supplier, and what UCAP your affiliates "
        "have: until then, only this book's is counted.",
    ]
    answer = " ".join([*warnings, outcome if zones.rows else nothing])
    return Study(answer, [zones, exports], notes, needs_look=bool(warnings or at_risk))
