"""The other ways in which NYISO might have settled a resource."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shadowbook.model.market_time import DAY_SECONDS, Span
from shadowbook.model.parameters import Value, all_parameters
from shadowbook.model.running.progress import Progress
from shadowbook.model.tables import table
from shadowbook.reconcile.moves import Moves, Row, trials
from shadowbook.reconcile.statuses import NOT_BILLED
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import settle
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.overlay import without
from shadowbook.store import history

#: Corrections are tried from the latest back, up to this many.
_MOST_CORRECTIONS = 6


@dataclass(frozen=True)
class Scenario:
    cause: str
    #: Which reading or file, in words.
    detail: str
    facts: Facts


def reading_detail(name: str, value: Value) -> str:
    return f"{name} = {value}"


def reading_of(detail: str) -> tuple[str, str]:
    name, _, value = detail.partition(" = ")
    return name, value


def reading_in_words(detail: str) -> str:
    name, value = reading_of(detail)
    known = all_parameters().get(name)
    return f"the setting “{known.title}” at “{value.replace('_', ' ')}”" if known else detail


def corrections(ledger: Ledger) -> list[history.FileRecord]:
    """The files in force that superseded values which our figures use, latest first."""
    files = [file for record in history.imports(ledger.records.connection) for file in record.files]
    return [
        file
        for file in reversed(files)
        if file.id not in ledger.records.excluded
        and (file.changed or file.withdrawn)
        and table(file.kind).settles
        and table(file.kind).time
    ]


def _earlier_versions(
    facts: Facts, ledger: Ledger, files: list[history.FileRecord]
) -> Iterator[Scenario]:
    def bears_on_unit(file: history.FileRecord) -> bool:
        first, last = file.first_time or 0, file.last_time or 0
        if last < facts.reach.start - DAY_SECONDS or first >= facts.reach.end:
            return False
        kind = table(file.kind)
        own = "resource" in kind and kind["resource"].required
        return (
            not own
            or bool(file.withdrawn)
            or file.id in facts.own(file.kind)["file_id"]
            or any(later.kind == file.kind and later.id > file.id for later in files)
        )

    bearing = [file for file in files if bears_on_unit(file)]
    batches = list(dict.fromkeys((file.import_id, file.kind) for file in bearing))
    for import_id, kind in batches[:_MOST_CORRECTIONS]:
        undone = [file for file in bearing if file.kind == kind and file.import_id >= import_id]
        records = ledger.records.without(file.id for file in undone)
        if table(kind).ends_intervals:
            other = Facts(
                facts.resource, facts.span, records, facts.settings, evidence=facts.evidence
            )
        else:
            other = facts.variant(records, facts.settings)
        title = table(kind).title.lower().replace("lbmp", "LBMP").replace("day-ahead", "Day-Ahead")
        yield Scenario("earlier_version", f"the {title} from before {undone[-1].name}", other)


def scenarios(
    facts: Facts, charges: list[str], ledger: Ledger, files: list[history.FileRecord]
) -> Iterator[Scenario]:
    settle(facts, charges)  # to learn which settings these charges read
    if len(facts.own("meter")):
        unmetered = without(facts.records, "meter")
        yield Scenario("meter_not_applied", "", facts.variant(unmetered, facts.settings))
    for name in sorted(facts.settings_read):
        for value in all_parameters()[name].readings:
            if any(facts.settings.on(name, day) != value for day in facts.span.days()):
                other = facts.variant(facts.records, facts.settings.forcing(name, value))
                yield Scenario("other_reading", reading_detail(name, value), other)
    yield from _earlier_versions(facts, ledger, files)


def scenario_moves(wrong: Iterable[Row], ledger: Ledger, month: Span, progress: Progress) -> Moves:
    """How each scenario would move these lines."""
    rows, files, moves = list(wrong), corrections(ledger), Moves(ledger, month)
    billed = {row["resource"] for row in rows if row["status"] != NOT_BILLED}
    each = trials((row for row in rows if files or row["resource"] in billed), ledger, month)
    for done, trial in enumerate(each):
        progress(done / len(each), f"Looking for causes: {trial.owner}")
        facts = trial.facts(ledger.records)
        for scenario in scenarios(facts, trial.charges, ledger, files):
            moves.add(trial, (scenario.cause, scenario.detail), trial.amounts(scenario.facts))
        facts.memo.clear()
    return moves
