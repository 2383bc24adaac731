"""A scan in a few lines."""

from collections.abc import Sequence
from pathlib import PurePath

from undercut.errors import advice
from undercut.tables.account import Account
from undercut.welds.scans.profile import Profile
from undercut.welds.scans.scan import Scan
from undercut.welds.scans.undercuts import Undercut

_NAMED = 8


def where(profile: Profile) -> str:
    """A section's position along the weld, or else its number, in words."""
    if profile.position is None:
        return f"section {profile.number:g}"
    return f"position {profile.position:.6g} mm"


def summary_lines(scan: Scan) -> list[str]:
    """The undercuts, deepest first, then what limits the result. One string for each line."""
    measured = [section for section in scan.sections if section.toes]
    kinds = sorted({"fillet" if section.fillet else "butt" for section in measured})
    sections = _counted(len(measured), "section")
    welds = len({section.profile.weld for section in measured})
    undercuts = sorted(scan.undercuts, key=lambda undercut: -undercut.depth.value)
    hidden = sum(bool(row.depth_is_lower_bound) for row in scan.rows)
    none = "an undercut cannot be ruled out" if hidden else "no undercut"
    lines = [
        f"{sections} of {_counted(welds, ' and '.join(kinds) + ' weld')}: "
        f"{_counted(len(undercuts), 'undercut') if undercuts else none}.",
        *(f"  {_described(undercut)}" for undercut in undercuts[:_NAMED]),
    ]
    if len(undercuts) > _NAMED:
        lines.append(f"  and {len(undercuts) - _NAMED} shallower")
    if sound := [row.depth.uncertainty for row in scan.rows if row.depth and not row.depth.value]:
        limits = " to ".join(dict.fromkeys(f"{limit:.2f}" for limit in (min(sound), max(sound))))
        lines.append(
            f"A groove shallower than {limits} mm cannot be told from the plate's roughness."
        )
    if hidden:
        lines.append(
            f"The depth is only a lower bound at {_counted(hidden, 'toe')}, because of a shadow "
            "or a poor view of the plate; the column note says which."
        )
    spacing = advice("--spacing", "the spacing")
    if undercuts and len(measured) > welds and not any(undercut.length for undercut in undercuts):
        lines.append(f"For lengths, give {spacing}.")
    if undercuts and any(s.profile.position_guessed and s.profile.position for s in measured):
        lines.append(
            "Nothing says that the sections' positions are distances along the weld, so each "
            "length counts as a lower bound. Name them in a "
            f"header{advice(' or with --column position=NUMBER')}, or give {spacing}."
        )
    lines += dict.fromkeys(section.note for section in measured if section.note)
    return [*lines, *scan.notes[:_NAMED], *_unread(scan.accounts)]


def _unread(accounts: Sequence[Account]) -> list[str]:
    """The record of the first file that has unknown parts or unused columns."""
    partly_read = [
        account
        for account in accounts
        if account.unknown
        or any(p.kind == "column" and p.text and p.standing != "read" for p in account.parts)
    ]
    if not partly_read:
        return []
    first, others = partly_read[0], len(partly_read) - 1
    more = f" Parts of {_counted(others, 'more file')} were not used either." if others else ""
    spare = any(part.kind == "column" and part.text for part in first.parts if not part.quantity)
    return [f"{PurePath(first.file).name}: {first.summary() if spare else first.warning()}{more}"]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _described(undercut: Undercut) -> str:
    depth, length = undercut.depth, undercut.length
    deep = (
        f"at least {depth.value:.2f}"
        if undercut.shadowed
        else f"{depth.value:.2f} ± {max(depth.uncertainty, 0.01):.2f}"
    )
    text = f"{undercut.name}: {deep} mm deep at {where(undercut.deepest.profile)}"
    if length:
        return f"{text}, {'at least ' * undercut.open_ended}{length.value:.4g} mm long"
    first, last = (undercut.sections[end].profile.number for end in (0, -1))
    return text if first == last else f"{text}, over sections {first:g} to {last:g}"
