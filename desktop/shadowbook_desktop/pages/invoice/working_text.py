"""An explanation as rich text. Everything that a user wrote is escaped."""

from html import escape

from shadowbook.book.rulebook import rule_of
from shadowbook.model.words import sentence
from shadowbook.rules.catalogue import Charge
from shadowbook.settlement.explanation import Explanation, Step
from shadowbook_desktop import theme


def muted(text: str) -> str:
    return f"<span style='color:{theme.hue('muted')}'>{escape(text)}</span>"


def section(title: str, items: list[str]) -> str:
    body = "".join(f"<p style='margin:3px 0'>{item}</p>" for item in items)
    return (
        f"<p style='margin:12px 0 2px 0'><b>{muted(title.upper())}</b></p>{body}" if items else ""
    )


def rule_summary(charge: Charge, caution: str = "") -> str:
    standing = charge.standing
    tone = theme.hue(("good", "warn", "bad")[standing])
    return (
        f"<p style='margin:0'>{escape(charge.about)}</p>"
        f"<p style='margin:5px 0 0 0'>{escape(charge.section)} · "
        f"<b style='color:{tone}'>{str(standing).capitalize()}.</b> {muted(standing.meaning)} "
        f"{caution}</p>"
    )


def rule_text(charge: Charge) -> str:
    _, described = rule_of(charge.name)
    return rule_summary(charge) + section("Formula", [escape(described.formula)])


def _step(step: Step) -> str:
    unit = "" if step.unit == "yes/no" or step.value == "missing" else step.unit
    value = f"{step.value} {unit}"
    if unit[:1] == "$":
        whole, _, part = step.value.partition(".")
        value = f"${whole}.{part:0<2}".replace("$−", "−$") + unit[1:]
    head = f"<b>{escape(step.name)}</b> = {escape(value)}"
    if step.limits:
        head += f" {muted(f'(from {step.limits})')}"
    lines = [
        text for text in dict.fromkeys((step.formula, step.numbers)) if text and text != step.value
    ]
    return "<br>&nbsp;&nbsp;&nbsp;".join([head, *(muted(f"= {text}") for text in lines)])


def working_text(found: Explanation) -> str:
    why = [*map(sentence, found.reasons), *filter(None, [found.note])]
    cases = [
        f"{escape(text)} {muted('(' + ', '.join(filter(None, source)) + ')')}"
        for text, *source in found.provisions
    ]
    sources = [
        f"<a href='{n}'>{escape(source.file)}, {source.ranges}</a> "
        f"{muted(', '.join(source.columns))}"
        for n, source in enumerate(found.sources)
    ]
    steps = [*map(_step, found.steps)] or [f"Each line = {escape(found.formula)}"]
    return (
        rule_summary(found.charge, found.caution)
        + section("Why", [f"<b>{escape(text)}</b>" for text in why])
        + section("How sure", [*map(escape, found.how_sure)])
        + section("Working", steps)
        + section("Cases of the rule that applied", cases)
        + section("Terms", [f"<b>{escape(n)}</b> {muted(t)}" for n, t in found.glossary.items()])
        + section("Source rows", sources)
    )
