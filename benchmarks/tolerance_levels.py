"""Made-up problems whose variables have steps, which a constraint and a formula tie together.

The truth takes every setting of the grid, and the scatter in closed form. It imports no undercut.
"""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy import stats

NAMES = "abcde"
# Each variable's power in the limited formula, around which its power in the response is drawn.
POWERS = np.array([2, -2, 1, -1, 0])
FORMULA, CONSTRAINT = "(a / b)**2 * c / d", "b + e <= d"
# The first three limit the formula in the worst case: on a small grid, on one that is too large to
# enumerate, and with a continuous e. The others have a continuous a. They limit a in the worst case
# and at a risk, and the formula for a population of a.
VARIANTS = ("small", "large", "mixed", "worst_case", "at_limit", "population")
RISK, NOISE, POPULATION = 0.023, 0.03, stats.lognorm(0.25, scale=3)
# No rule covers the settings of which a smaller share is accepted.
RAREST = 1e-4


class Problem:
    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.seed, self.variant = seed, VARIANTS[seed % len(VARIANTS)]
        self.basis = self.variant if self.variant in VARIANTS[3:] else "worst_case"
        self.limit = "a" if self.variant in ("worst_case", "at_limit") else FORMULA
        self.count = 18 if self.variant == "large" else 8
        self.continuous = "a" if self.variant in VARIANTS[3:] else "e" * (self.variant == "mixed")
        self.powers = (POWERS + random.uniform(-0.4, 0.4, len(NAMES))).round(3)
        waves = random.uniform(0, 6, len(NAMES) - 1) / self.count
        product = " * ".join(f"{n}**{p}" for n, p in zip(NAMES, self.powers, strict=True))
        phase = " + ".join(f"{w:.3f} * {n}" for n, w in zip(NAMES[1:], waves, strict=True))
        self.formula = f"{product} * (1 + {random.choice([0, 0.15])} * np.sin({phase}))"
        self.share = random.uniform(0.4, 0.8)

    def write(self, folder):
        solver, path = Path(folder, "true.py"), Path(folder, "study.toml")
        source = f"def solve(a, b, c, d, e, s=0):\n    return {self.formula} * np.exp(s)\n"
        solver.write_text(f"import numpy as np\n{source}", encoding="utf-8")
        self._solve_grid(runpy.run_path(str(solver))["solve"])
        lines = [
            f"seed = {self.seed}",
            'own_solver = { function = "true.py:solve", outputs = "y" }',
            f'design = {{ size = 60, constraints = ["{CONSTRAINT}"] }}',
            f'tolerance.limit = "{self.limit}"',
            f"tolerance.required = {self.required}",
            'tolerance.sense = "at_most"',
            f'tolerance.basis = "{self.basis}"',
        ]
        for name in NAMES:
            step = "" if name == self.continuous else ", step = 1"
            # A population's range holds its tails, which would otherwise count as misses.
            low, high = (0.5, 12) if self.basis == "population" and not step else (1, self.count)
            lines += [f"variables.{name} = {{ min = {low}, max = {high}{step} }}"]
        if self.basis == "at_limit":
            lines += ["variables.s = { min = -0.2, max = 0.2 }"]
            lines += [f'scatter.s = {{ distribution = "normal", mean = 0, sd = {NOISE} }}']
        if self.basis == "population":
            moments = f"mean = {POPULATION.mean()}, sd = {POPULATION.std()}"
            lines += [f'scatter.a = {{ distribution = "lognormal", {moments} }}']
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    def _solve_grid(self, solve):
        """The reading and the response of each feasible setting. A continuous a is taken at 1."""
        levels = np.arange(1.0, self.count + 1)
        first = [1.0] if self.continuous == "a" else levels
        last = np.linspace(1, self.count, 10 * self.count - 9) if self.continuous == "e" else levels
        sides = np.array(np.meshgrid(first, levels, levels, levels, last)).reshape(len(NAMES), -1)
        a, b, c, d, e = sides[:, sides[1] + sides[4] <= sides[3] + 1e-9]
        self.readings = a if self.limit == "a" else (a / b) ** 2 * c / d
        self.responses = solve(a, b, c, d, e)
        required = np.quantile(self.responses, self.share)
        if self.continuous == "a":
            required = self.responses.max() if self.limit == "a" else required
            required *= (self.share * self.count) ** self.powers[0]
        self.required = float(f"{required:.4g}") * 1.0001

    def worst(self, cap):
        """The least margin under a limit, or the largest risk."""
        if self.continuous != "a":
            return 1 - self.responses[self.readings <= cap * (1 + 1e-9)].max() / self.required
        allowed = (self.required / self.responses) ** (1 / self.powers[0])
        if self.basis == "worst_case":
            return allowed.min() / cap - 1
        if self.basis == "at_limit":
            return stats.norm.sf(self.powers[0] * np.log(allowed.min() / cap) / NOISE)
        accepted = POPULATION.cdf(np.sqrt(cap / self.readings))
        risks = 1 - POPULATION.cdf(allowed) / accepted.clip(RAREST)
        return max(risks[accepted > RAREST].max(), 0.0)

    def truth(self, bands):
        """A rule is tight if one that is 15 % laxer would not hold."""
        worst, laxer = (float(self.worst(bands[0]["cap"] / share)) for share in (1, 0.85))
        return SimpleNamespace(
            worst=worst, tight=laxer < 0 if self.basis == "worst_case" else laxer > RISK
        )
