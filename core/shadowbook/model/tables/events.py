"""What NYISO declared: start-up periods, pickups, limits and the like."""

from dataclasses import replace

from shadowbook.model.columns import (
    END,
    RESOURCE,
    START,
    Column,
    Table,
    Type,
    choice,
    mw,
)

EVENTS = {
    "startup": "An authorised Start-Up Period",
    "shutdown": "An authorised Shutdown Period",
    "testing": "An authorised Testing Period",
    "output_limit": "A Wind and Solar Output Limit",
    "out_of_merit": "Dispatched out of merit for reliability; `mw` is the level directed",
    "uol_reduced": "NYISO lowered the upper limit of a unit that was not following base points",
    "min_level_raised": "NYISO raised the minimum operating level",
    "small_pickup": "A small event reserve pickup",
    "large_pickup": "A large event reserve pickup",
    "max_gen_pickup": "A maximum generation pickup",
    "owner_pickup": "A Transmission Owner's reserve pickup",
    "off_control": "A regulating unit was off AGC control",
    "decommitted": "NYISO did not run a unit that it had scheduled Day-Ahead",
    "ramp_constrained": "The dispatch was held up by the unit's downward ramp rate",
    "energy_limited": "NYISO lowered an energy-limited unit's limit on request; `mw` is the limit",
    "sre": "A commitment by Supplemental Resource Evaluation",
    "long_start": "A long start, from NYISO's request to the hour of the Day-Ahead start",
    "aborted_start": "A long start, from NYISO's request until NYISO aborted it",
    "export_constrained": "The import's interface was export constrained",
    "curtailed": "NYISO curtailed the import",
    "failed_checkout": "A transaction failed by the Supplier's fault; `mw` is RTC's schedule",
    "scr_call": "NYISO asked Special Case Resources to reduce load",
    "voltage_redispatch": "Output was cut for voltage support; `mw` is the original base point",
    "condensing": "A synchronous condenser was running",
    "pickup_request": "The unit was asked to pick up reserve; `mw` is the increase asked for",
    "tripped": "The unit tripped and told NYISO",
}

EVENT_LOG = Table(
    "events",
    "Events",
    "What NYISO declared. With no resource and no zone, it applies to all.",
    (
        choice("event", "What happened", tuple(EVENTS), required=True),
        START,
        END,
        replace(RESOURCE, required=False),
        Column("zone", Type.ZONE, about="The zone that it applies to"),
        mw("mw", "The level that goes with the event", signed=True),
    ),
    key=("event", "resource", "zone", "start"),
    time="start",
    until="end",
    reissue_scope=("resource",),
)

TABLES = (EVENT_LOG,)
