"""One answer of the search, as people read it."""

from undercut.designs.readable import Lines
from undercut.designs.solver import Answer
from undercut.designs.wording import number
from undercut.welds.standards.wording import gauged
from undercut.welds.whatif.allowable.requirements import DESIGN_ALLOWABLE_DEPTH

_PAPERS = {
    "fat": (
        "by the method of Steimbreger and Chapetti (2019): near the mean of tests, not for design"
    ),
    "propagation_life": (
        "by propagation_life, the worst case of a crack along the whole toe from the start"
    ),
}


def _depth(value: object) -> str:
    """Rounded down to what a gauge reads."""
    return gauged(value) if isinstance(value, float) else "none"


def depth_lines(answer: Answer) -> Lines:
    """The models' depths of one weld, and last their source."""
    values, papers = answer.values, _depth(answer.allowable_depth)
    source = ["source", answer.source, ""]
    if "initiation_life" in values:
        life = f"{number(values['governing_life'])} cycles"
        return [
            ["allowable_depth", papers, "deepest undercut that meets the requirement on average"],
            ["governing_life", life, "life at that depth"],
            source,
        ]
    design = _depth(answer.design_allowable_depth)
    lines = [[DESIGN_ALLOWABLE_DEPTH.name, design, DESIGN_ALLOWABLE_DEPTH.help]]
    lines += [["allowable_depth", papers, _PAPERS[name]] for name in values.keys() & _PAPERS]
    return [*lines, source]
