"""Writing drafts to a file, after a warning if NYISO would reject one."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import listed
from shadowbook.planning.drafts import Draft
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.bids.workspace import Workspace

UPLOAD = "NYISO upload (*.txt)"


def export_drafts(
    parent: QWidget,
    workspace: Workspace,
    name: str,
    find: Callable[[BidDesk], list[Draft]],
    kinds: Sequence[str],
    fleet: Sequence[str] = (),
) -> None:
    """`fleet` has the resources that the file is expected to bid for."""

    def check(desk: BidDesk, _: Progress) -> tuple[list[Draft], list[str]]:
        if not (drafts := [draft for draft in find(desk) if any(draft.hours)]):
            raise ShadowbookError("There is nothing to export yet. Fill in a draft's hours first.")
        return drafts, [d.resource for d in drafts if desk.review(d).validation.errors]

    def save(found: tuple[list[Draft], list[str]]) -> None:
        drafts, faulty = found
        absent = [name for name in fleet if name not in {draft.resource for draft in drafts}]
        doubts = [f"NYISO would reject the bid of {listed(faulty, most=5)} as it stands."] * bool(
            faulty
        )
        doubts += [f"The file will have no bid for {listed(absent, most=5)}."] * bool(absent)
        if doubts and not prompts.choose(parent, " ".join(doubts), "Export it anyway"):
            return
        if path := prompts.save_path(parent, "Export bids", name, *kinds):
            upload = path.suffix.lower() == ".txt"
            workspace.write(path, lambda desk: desk.export(path, drafts, upload=upload))

    workspace.run(check, save)
