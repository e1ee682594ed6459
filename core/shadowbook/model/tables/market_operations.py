"""What the model of area control reads. No settled amount depends on it."""

from shadowbook.model.columns import RESOURCE, Column, Table, Type, choice, mw, size

AGC_STATES = ("active", "suspended", "tripped", "off", "test")


def _hertz(name: str, about: str) -> Column:
    return Column(name, Type.NUMBER, "Hz", about, lowest=55, highest=65)


CONTROL_ERROR = Table(
    "control_error",
    "Area control error",
    "The area's control error, or the interchange and frequency behind it. Inflow is positive.",
    (
        Column("time", Type.TIME, about="The time of the reading", required=True),
        mw("ace_mw", "The error; positive is too much generation", signed=True),
        mw("actual_interchange_mw", "Actual net interchange", signed=True),
        mw("desired_interchange_mw", "Desired net interchange, as ramped", signed=True),
        _hertz("frequency_hz", "Actual frequency"),
        _hertz("scheduled_hz", "Scheduled frequency; blank for 60"),
        mw("payback_mw", "The Inadvertent Payback Setter", signed=True),
        mw("interchange_offset_mw", "The Net Interchange Offset", signed=True),
        mw("deployed_mw", "Regulation that the area was then delivering", signed=True),
        choice("agc_state", "The dispatcher's order, from then on", AGC_STATES),
    ),
    key=("time",),
    time="time",
    settles=False,
)

AGC_UNITS = Table(
    "agc_units",
    "Units under AGC",
    "How each of your units answers AGC, for the model of area control.",
    (
        RESOURCE,
        Column("lag_seconds", Type.NUMBER, "s", "Its lag", required=True, lowest=0, highest=600),
        size("response_rate", "MW/min", "Its fastest move; blank for its bid's", 10_000),
        mw("forbidden_low_mw", "The bottom of its forbidden region", signed=True),
        mw("forbidden_high_mw", "The top of its forbidden region", signed=True),
        size("crossing_minutes", "min", "The least time between crossings of it", 1440),
        size("water_limit_mwh", "MWh", "For hydro, the net regulation energy allowed in a day"),
        mw("water_bias_mw", "How far its base point is biased beyond that"),
    ),
    key=("resource",),
    settles=False,
)

TABLES = (CONTROL_ERROR, AGC_UNITS)
