"""The register of disputes: every finding that has been given a state, in any month."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.words import count, listed
from shadowbook.reconcile.findings import RECOVERED
from shadowbook.reconcile.recovery import Claim, Outcomes, as_claim
from shadowbook.rules.catalogue import title_of

Entry = dict[str, Any]
#: The states in which nothing more is claimed.
LET_GO = ("accepted", "resolved")


@dataclass(frozen=True, eq=False)
class Dispute:
    month: Span
    #: Its lines as they first stood, by the keys under which they are tracked.
    claims: dict[str, Claim]
    #: The state that the analyst gave it.
    stated: str
    note: str
    ticket: str
    sent_on: date | None
    answered_on: date | None
    challenge_by: date
    recovered: int
    #: Whether NYISO's statement agrees with us on all of its lines.
    agrees: bool
    #: Oldest first. Findings tracked in older books have no dates.
    history: list[tuple[date | None, str]]

    @property
    def claimed(self) -> int:
        return int(sum(claim["claim"] for claim in self.claims.values()))

    @property
    def state(self) -> str:
        return RECOVERED if self.agrees and self.recovered else self.stated

    @property
    def outstanding(self) -> int:
        is_live = self.stated not in LET_GO and not self.agrees
        return (self.claimed - self.recovered) * is_live

    @property
    def resources(self) -> str:
        names = dict.fromkeys(
            claim["resource"] or "All resources" for claim in self.claims.values()
        )
        return count(len(names), "resource") if len(names) > 1 else "".join(map(str, names))

    @property
    def charges(self) -> str:
        names = dict.fromkeys(claim["charge"] for claim in self.claims.values())
        return listed(map(title_of, names), most=3)

    @property
    def span(self) -> Span:
        claims = self.claims.values()
        whole = Span(min(c["start"] for c in claims), max(c["end"] for c in claims))
        return whole if len(claims) == 1 else whole.padded(0, 0)


def _finding_of(entry: Entry) -> tuple[object, ...]:
    """Older books kept no finding with a line. Its state and note then say which go together."""
    row = entry["row"]
    own = entry.get("finding") or ("" if entry["note"] else (row["resource"], row["charge"]))
    return entry["state"], entry["note"], own


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _history(entry: Entry, filed: Entry) -> list[tuple[date | None, str]]:
    events = [(day, f"Marked {state}.") for day, state in entry.get("history", [])]
    events = [*(events or [(None, f"Marked {entry['state']}.")]), *map(tuple, filed.get("log", []))]
    for name, text in (("sent_on", "Sent to NYISO."), ("answered_on", "NYISO answered.")):
        events += [(filed[name], text)] if filed.get(name) else []
    return sorted(((_day(day), text) for day, text in events), key=lambda e: e[0] or date.min)


def disputes_of(
    month: Span,
    tracking: dict[str, Entry],
    filed: dict[str, Entry],
    outcomes: Outcomes,
    challenge_by: date,
) -> list[Dispute]:
    """`filed` has the ticket, dates and log of each line, under the same keys as `tracking`."""
    keys_of: dict[tuple[object, ...], list[str]] = defaultdict(list)
    for key, entry in tracking.items():
        keys_of[*_finding_of(entry), filed.get(key, {}).get("ticket", "")].append(key)
    found = []
    for keys in keys_of.values():
        entry, details = tracking[keys[0]], filed.get(keys[0], {})
        claims = {key: as_claim(tracking[key]["row"]) for key in keys}
        paid, agreeing = zip(*map(outcomes.of, claims.values()), strict=True)
        recovered, history = int(sum(paid)), _history(entry, details)
        if recovered:
            verb = "paid" if recovered > 0 else "taken back"
            history.append((None, f"NYISO has since {verb} {money(abs(recovered))}."))
        elif all(agreeing):
            history.append((None, "Our own figure has changed, and now agrees with NYISO's."))
        days = (_day(details.get(name)) for name in ("sent_on", "answered_on"))
        about = (entry["state"], entry["note"], details.get("ticket", ""), next(days), next(days))
        found.append(
            Dispute(month, claims, *about, challenge_by, recovered, all(agreeing), history)
        )
    return sorted(found, key=lambda dispute: (dispute.span, next(iter(dispute.claims))))
