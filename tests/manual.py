"""Writes the manual's three reference pages from the declarations: python -m tests.manual"""

import re
from collections import Counter
from datetime import date

from shadowbook.model.parameters import all_parameters
from shadowbook.model.tables import all_tables
from shadowbook.model.tables.events import EVENTS
from shadowbook.model.tables.resources import type_title
from shadowbook.model.words import figure, listed
from shadowbook.reports.data_files import column_guide
from shadowbook.rules.catalogue import GROUPS, all_charges
from shadowbook.rules.description import describe
from tests.checkout import ROOT


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(re.sub(r"([|<*])", r"\\\1", cell) for cell in line) + " |"
        for line in lines
    )


def charges():
    described = {name: describe(name) for name in all_charges()}
    uses = Counter(term for each in described.values() for term in each.terms.items())
    common = {}
    for (name, text), count in uses.most_common():
        if count > 1:
            common.setdefault(name, text)
    parts = [
        "# Charges",
        "Every charge, with the formula that the product runs. A positive amount is paid to the "
        "Supplier. "
        "‹Words in angle quotes› are conditions. Terms that several charges use are at the end. "
        "[Rules](rules.md) explains the standings and our readings.",
    ]
    for group in GROUPS:
        parts.append(f"## {group}")
        for charge in (charge for charge in all_charges().values() if charge.group == group):
            found = described[charge.name]
            inputs = "; ".join(
                f"{kind} ({', '.join(names)})" for kind, names in found.inputs.items()
            )
            own = [(name, text) for name, text in found.terms.items() if common.get(name) != text]
            parts += [
                f"### {charge.title}",
                f"`{charge.name}`, by {charge.grain.name.lower()}. {charge.section}. Standing: "
                f"{charge.standing}.",
                f"{charge.about} For {listed(map(type_title, charge.types))}.",
                f"**Amount** = `{found.formula}`",
                *["\n".join(f"- **{name}** = `{text}`" for name, text in own)] * bool(own),
                f"Inputs: {inputs or 'its own table, as described'}."
                + f" Settings: {', '.join(found.settings)}." * bool(found.settings),
            ]
    return [
        *parts,
        "## Shared terms",
        table(["Term", "Definition"], sorted(common.items(), key=lambda t: t[0].casefold())),
    ]


def columns():
    parts = [
        "# Columns",
        "The layout of each kind of file. [Files](files.md) says how they may be spelled and "
        "saved. "
        "`shadowbook template KIND FILE`, or the Data page, writes a blank one.",
    ]
    for kind, declared in all_tables().items():
        shown = [
            c for c in declared.columns if not re.fullmatch(r"(mw|price|sp)_([2-9]|1\d)", c.name)
        ]
        rows = []
        for c in shown:
            last = [
                o.name
                for o in declared.columns
                if c.name.endswith("_1") and re.fullmatch(c.name[:-1] + r"\d+", o.name)
            ]
            name = f"`{c.name}`" + (f" to `{last[-1]}`" if len(last) > 1 else "")
            rows.append([name, "yes" * c.required, c.unit, column_guide(c)])
        parts += [
            f"## {declared.title}",
            f"`{kind}`. {declared.about}",
            table(["Column", "Required", "Unit", "Holds"], rows),
        ]
        if kind == "events":
            parts.append(
                table(["Event", "Meaning"], [[f"`{name}`", text] for name, text in EVENTS.items()])
            )
    return parts


def settings():
    def value(first, held):
        text = "not held" if held is None else held if isinstance(held, str) else figure(held)
        return text if first == date.min else f"{text} from {first}"

    rows = [
        [
            f"`{name}`",
            " ".join(
                filter(
                    None,
                    [f"{p.title}.", p.about, p.choices and f"One of {listed(p.choices, 'or')}."],
                )
            ),
            "; ".join(value(*each) for each in p.values) + f" ({p.unit})" * bool(p.unit),
            f"{p.source}; {p.standing}",
        ]
        for name, p in all_parameters().items()
    ]
    intro = (
        "Give a book its own value on the Rules page, with `shadowbook set`, or in a `settings` "
        "file. "
        "A value that is not held is asked for, never guessed."
    )
    return ["# Settings", intro, table(["Setting", "What it is", "Default", "Source"], rows)]


PAGES = {"charges.md": charges, "columns.md": columns, "settings.md": settings}


def text_of(page):
    return "\n\n".join(PAGES[page]()) + "\n"


if __name__ == "__main__":
    for name in PAGES:
        (ROOT / "docs" / name).write_text(text_of(name), encoding="utf-8", newline="\n")
