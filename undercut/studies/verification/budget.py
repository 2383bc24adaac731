"""Every count and step size of a search, with its reason."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """Lengths are shares of a variable's range, on its own scale.

    The `spread` is the mean absolute deviation of the margins over the study's design. It makes
    the tolerances independent of the output's unit and offset.
    """

    # Exact solves for each required value, unless the study sets `max_solves`. A smooth problem
    # takes about 100, and following the edge of a failing region in eight variables about 2,000.
    solves: int = 4000
    # Rules that one form may try. Most hold at the first or second try.
    rounds: int = 24
    # Values of `over` at which the limit is found. Counterexamples add more where it bends.
    stations: int = 9
    stations_at_risk: int = 5
    # The gap between two of them is halved, up to so many times, where the limit changes by this
    # share more than its slope in the neighbouring gaps explains.
    bisections: int = 5
    abrupt: float = 0.1
    # Two points closer than this lead to the same local minimum.
    apart: float = 0.1

    # The search on the surrogate: a sample, and then a compass search from its best few points.
    # A case with scatter costs `sketch_draws` predictions, so it gets fewer of both.
    sample: int = 1024
    starts: int = 6
    sample_at_risk: int = 48
    starts_at_risk: int = 2
    # Where levels are tied, a check takes every design of a grid up to this size. In a larger one,
    # so many random leaps from the worst designs are tried at each reach.
    enumerated: int = 2**17
    leaps: int = 2**14
    leaps_at_risk: int = 2**11
    leap_reaches: tuple[float, ...] = (1.0, 0.5, 0.25, 0.5, 0.25)
    # Up to so many of the worst are solved, some at a time, unless the surrogate clears them.
    suspects: int = 512
    suspects_at_risk: int = 128
    suspects_at_once: int = 16
    # The first stride reaches the faces, where most worst cases lie.
    strides: tuple[float, ...] = (1.0, 0.3, 0.15, 0.07, 0.03, 0.012, 0.005)
    # The first limits are sought this often, each time under the last ones.
    passes: int = 3
    # A sample is stretched by this much past each face, so that a share of it lies on the face.
    overhang: float = 0.1

    # Exact probes look for what the surrogate cannot know. They top the design up to so many
    # solves for each variable, within these bounds. If one is a surprise, the most are added.
    solves_per_variable: int = 50
    probes: tuple[int, int] = (10, 128)
    # So many are drawn to replace those that break a constraint.
    spare_probes: int = 2**13
    # A surprise is an error of so many half intervals, or of this share of the spread.
    surprise_intervals: float = 3.0
    surprise_spread: float = 0.015
    # A surrogate of a built-in solver errs by up to this share at a kink.
    kink_spread: float = 0.1
    # After a surprise, descents start from so many of the worst probes, and of the most surprising.
    worst_starts: int = 3
    surprise_starts: int = 2
    # Where they end in different basins, they go on from up to so many of the worst.
    most_starts: int = 12
    # Probes and these descents leave this share of `max_solves` to the verification itself.
    reserve: float = 0.6

    # The local optimiser. Its first stride is above a mesh's noise, and its finest resolves a
    # resonance with a damping ratio of 0.001.
    first_stride: float = 0.01
    finest_stride: float = 2e-5
    # It has converged when it stands to gain less than this share of the spread, plus this share
    # of the margin itself: a margin far from 0 needs no more digits.
    tolerance: float = 1e-4
    relative_tolerance: float = 0.08
    # A descent that need only find a basin, or rank cases, takes this many times the tolerance.
    # One that seeks a basin also stops at this stride.
    roughly: float = 30.0
    rough_stride: float = 1e-3
    # A check also descends from a second start, if that is within this share of the spread.
    rivals: float = 0.05
    # One run of COBYQA or of Nelder-Mead gets so many solves for each variable that it moves.
    solves_per_side: int = 50
    along_cliffs: bool = True

    # A limit is bracketed within this share of itself at a station, where a straight line then
    # places it, and within the finer share at a counterexample.
    coarse: float = 0.02
    fine: float = 2e-4
    # The first bracket is as wide as a good surrogate's error, so that two solves find a limit.
    first_bracket: float = 0.07
    # A margin that drops by this share of the spread within the fine bracket has jumped.
    jump: float = 0.05
    # The edge of a jump or of a failing region is followed at these strides, while that lowers the
    # limit by this share. The rule then stays clear of it by more than is left to gain.
    edge_strides: tuple[float, ...] = (1.0, 0.25, 0.12, 0.06, 0.03, 0.015, 0.007)
    edge_gain: float = 0.003
    clearance: float = 0.02
    # Rules keep that clearance too where the surrogate erred by the first share of the required
    # value, and two basins lie within the second. On such ripples and ridges, searches have ended
    # up to 1.5 % short of the worst case.
    rugged: float = 0.03
    near_tie: float = 0.1
    # The edge is followed from so many of the study's designs that failed.
    failed_starts: int = 2

    # Weighted draws that rank cases, and that place a limit. An audit takes the study's `samples`.
    sketch_draws: int = 64
    limit_draws: int = 1024
    # Where draws are selected, so many of them should be misses.
    tail_draws: int = 20
    # Draws from which those that meet the constraints are taken.
    # A case that a smaller share of them meets is taken not to exist. An audit draws four times
    # as many, so that it finds some for any case that the search does.
    pool_draws: int = 2**15
    rarest: float = 1e-4
    # Limits aim at this share of the misses that the risk allows, so that most audits pass.
    aim: float = 0.93
    # No search ends right on the worst case, and with little scatter a hair's breadth multiplies
    # the risk. So a rule is audited this much above its limits.
    allowance: float = 0.01
    # Limits retreat by the first share, and by this factor more after each audit that fails.
    retreat: tuple[float, float] = (0.002, 1.5)
    # An audit is doubled, up to so many solves, while its standard error is over this share of
    # the risk.
    most_audited: int = 640
    audit_error: float = 0.08
    # Estimated limits move a little with each solve. A verified rule stands within this share.
    jitter: float = 0.03
    # The correction of a surrogate rests on at most so many solves, which keeps it quick.
    remembered: int = 240

    # optuna's trials for each front of repairs against risk.
    front_trials: int = 300


BUDGET = Budget()
