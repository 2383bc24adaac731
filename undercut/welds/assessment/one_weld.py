"""Everything about one weld's check, in numbers and in words."""

import math
from dataclasses import dataclass

from undercut.designs.solver import Answer
from undercut.welds.assessment.assessment import Assessment
from undercut.welds.assessment.check.grinding import RADIUS_SHARE
from undercut.welds.solvers.fat.readable import known, share_lost
from undercut.welds.standards.wording import gauged, length, limit_text

_ACTIONS = {
    "leave": "Leave it as it is.",
    "repair": "Repair it.",
    "review": "Review the design or the demand.",
    "supply": "Supply what the message above asks for, or assess it by other means.",
}
_STRENGTHS = {
    "category_strength": "Its detail category leaves a strength of",
    "design_fat": "Its design FAT is",
    "fat": "By the method of Steimbreger and Chapetti (2019), which is not for design, its FAT is",
}


def utilisation_text(value: float) -> str:
    """To three decimals, but never 1.000 for a weld that fails."""
    return f"{max(value, 1.001) if value > 1 else value:.3f}"


@dataclass(frozen=True)
class WeldCheck:
    """One valid row of an assessment. `page.calculation_note` gives its printable note."""

    assessment: Assessment
    row: int = 0

    @property
    def answer(self) -> Answer:
        """Every output of the row: `verdict`, `utilisation`, `acceptable_depth` and the rest."""
        return self.assessment.answers[self.row]

    @property
    def verdict(self) -> str:
        return str(self.answer.verdict)

    @property
    def reason(self) -> str:
        """Why the verdict is what it is, and then the cautions; empty for a plain pass."""
        return self.answer.message

    @property
    def strength_name(self) -> str:
        """The output that the demand is set against."""
        if self.assessment.evidence.by_papers[self.row]:
            return "fat"
        return "category_strength" if self.assessment.check.has_category[self.row] else "design_fat"

    @property
    def headline(self) -> str:
        """One sentence with the verdict, the utilisation and the code's limit."""
        report, code, values = self.assessment.report, self.assessment.code, self.answer.values
        weld, bound = report.given.row(self.row), bool(report.lower_bound[self.row])
        joint = "fillet" if report.fillet[self.row] else weld.get("joint", "butt")
        depth = "at least " * bound + length(weld["depth"], self._inch)
        subject = f"an undercut of {depth}" if weld["depth"] or bound else "no undercut"
        place = "at the root of" if weld.get("side") == "root" else "in"
        start = f"{subject} {place} a {joint} weld {length(weld['thickness'], self._inch)} thick"
        clauses = []
        if isinstance(used := values["utilisation"], float):
            clauses.append(f"has a utilisation of {utilisation_text(used)}")
        elif self.assessment.evidence.checked[self.row]:
            clauses.append("cannot be checked for fatigue")
        if code:
            words = {"accept": "meets", "reject": "fails", "undecided": "gets no verdict from"}
            clauses.append(f"{words[str(values['code_verdict'])]} {code.name}")
            if isinstance(limit := values["code_limit"], float):
                clauses[-1] += f", whose limit is {limit_text(limit, self._inch)}"
        return f"{self.verdict.capitalize()}: {start} {', and '.join(clauses) or 'is not judged'}."

    @property
    def margin(self) -> str:
        """The strength against the demand, the acceptable depth, and any initiation life."""
        if not isinstance(life := self.answer.values.get("governing_life"), float):
            return self._strength
        cycles = known("initiation_life", life)
        return f"{self._strength} On average, a crack starts after {cycles} cycles.".lstrip()

    @property
    def _strength(self) -> str:
        values, name = self.answer.values, self.strength_name
        strength, demand = values[name], values["fat_demand"]
        if not isinstance(strength, float):
            return ""
        start = f"{_STRENGTHS[name]} {known(name, strength)} MPa"
        if values["utilisation"] is None or not isinstance(demand, float):
            ratio = values["strength_ratio"]
            lost = name == "design_fat" and isinstance(ratio, float) and ratio < 1
            text = f"{start}; {share_lost(self.answer.strength_ratio)}." if lost else f"{start}."
            if isinstance(repeats := values["repeats"], float):
                text += f" It survives the load {known('repeats', repeats)} times."
            return text * (not self.assessment.evidence.checked[self.row])
        text = f"{_STRENGTHS[name]} {strength:.1f} MPa, and the demand needs {demand:.1f} MPa."
        if isinstance(depth := values["acceptable_depth"], float):
            text += f" The acceptable depth is {gauged(depth, self._inch)}."
        return text

    @property
    def advice(self) -> str:
        """What to do next, as a sentence."""
        action, ground = str(self.answer.next_action), self.answer.grinding_depth
        if action == "leave" and self.answer.code_verdict == "reject":
            return "Ask for that concession, and leave it as it is."
        if action != "grind":
            return _ACTIONS[action]
        radius = RADIUS_SHARE * self.assessment.report.given.row(self.row)["thickness"]
        return (
            f"Grind it out to {length(ground, self._inch)} deep, with a radius of at least "
            f"{length(math.ceil(radius * 10 - 1e-9) / 10, self._inch)}, or repair it. These limits "
            "are from ship classification rules; check that your specification allows grinding."
        )

    @property
    def _inch(self) -> bool:
        return bool(self.assessment.report.inch[self.row])
