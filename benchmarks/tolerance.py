"""Tolerance rules against the truth, on made-up problems of eleven kinds.

    python benchmarks/tolerance.py FIRST COUNT RESULTS.jsonl [--without MECHANISM] [--kinds ...]

Problems that the file holds are not run again. The search was developed on seeds under 10,000.
The kind `published` needs the extra `benchmark`.
"""

import argparse
import json
import runpy
import tempfile
import time
from concurrent.futures import Future
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from undercut.designs.methods import generate
from undercut.designs.solver import attempt
from undercut.sampling.campaign import Campaign
from undercut.sampling.journal import Journal
from undercut.sampling.pools import Pool
from undercut.studies import stages
from undercut.studies.context import Context
from undercut.studies.definition import load_study
from undercut.studies.learning import train_stage
from undercut.studies.tolerance.refusals import check_tolerances
from undercut.studies.tolerance.stage import tolerance_stage
from undercut.studies.verification.budget import BUDGET
from undercut.welds.conventions import weld_conventions

BROAD, FORMULA, LEVELS, HARD = (
    runpy.run_path(str(Path(__file__).with_name(f"{name}.py")))
    for name in ("tolerance_truth", "formula_truth", "tolerance_levels", "tolerance_hard")
)
PROBLEMS = {"broad": BROAD["Problem"], "formula": FORMULA["Problem"], "levels": LEVELS["Problem"]}
PROBLEMS |= {kind: partial(HARD["Problem"], kind=kind) for kind in HARD["KINDS"]}
# The budget with one mechanism switched off.
WITHOUT = {
    "nothing": {},
    "probes": {"probes": (0, 0)},
    "more_starts": {"worst_starts": 0, "most_starts": 0},
    "following_errors": {"surprise_starts": 0},
    "rivals": {"rivals": 0.0},
    "cliffs": {"along_cliffs": False},
    "tied_levels": {"suspects": 0},
    "edges": {"edge_strides": ()},
    "failed_designs": {"failed_starts": 0},
    "allowance": {"allowance": 0.0},
    "retreat": {"retreat": (0.002, 1.0)},
    "doubling": {"most_audited": 0},
}
TOO_LAX = 0.001


class InProcess(Pool):
    def submit(self, solve, designs):
        future = Future()
        future.set_result([attempt(solve, design) for design in designs])
        return future


def proposal_for(path, folder, budget=BUDGET):
    """The one proposal of a study file, and the exact solves that it took beyond the design."""
    study = load_study(path, weld_conventions(None))
    check_tolerances(study)
    points = generate(study.space, "sobol", study.settings.design.size, study.settings.seed)
    with (
        tempfile.TemporaryDirectory() as scratch,
        closing(Journal(Path(scratch, "solves.jsonl"))) as journal,
        closing(InProcess(1)) as pool,
        threadpool_limits(1),
    ):
        context = Context(study, points, Campaign(study.solver, {}, journal, pool), Path(folder))
        if not Path(folder, "model.npz").exists():
            stages.sample(context)
            train_stage(context)
        (proposal,) = tolerance_stage(context, replace(budget, front_trials=0))[1].proposals
    return proposal, context.campaign.solved - context.size


def trial(seed, folder, kind="broad", without="nothing"):
    """One problem's rule, what is stated of it, and the truth. A folder's model is used again."""
    problem = PROBLEMS[kind](seed)
    path, start = problem.write(folder), time.process_time()
    proposal, solves = proposal_for(path, folder, replace(BUDGET, **WITHOUT[without]))
    result = {"seed": seed, "kind": kind, "basis": problem.basis, "rule": proposal.rule}
    result |= {"solves": solves, "seconds": round(time.process_time() - start, 1)}
    if proposal.rule:
        truth = problem.truth([vars(band) for band in proposal.bands])
        result |= {"stated": proposal.risk, "true": truth.worst, "tight": bool(truth.tight)}
        if proposal.risk is None and truth.worst < 0:
            truth = problem.truth([_lowered(vars(band)) for band in proposal.bands])
        result["wrong"] = truth.worst < 0 if proposal.risk is None else truth.worst > proposal.risk
    return result | {"message": proposal.message}


def _lowered(band):
    return band | {key: band[key] / (1 + TOO_LAX) for key in ("ratio", "cap") if band[key]}


def summary(results):
    print(
        "kind       problems  rules  within 15 %  too lax  understated  worst risk  median solves"
    )
    for kind in (*PROBLEMS, "all"):
        if chosen := [r for r in results if kind in (r["kind"], "all")]:
            rules = [r for r in chosen if r["rule"]]
            risks, worst = [r for r in rules if r["stated"]], [r for r in rules if not r["stated"]]
            lax, understated = (
                f"{sum(r['wrong'] for r in part)}/{len(part)}" for part in (worst, risks)
            )
            ratio = max((r["true"] / r["stated"] for r in risks), default=np.nan)
            print(
                f"{kind:10} {len(chosen):8} {len(rules):6} {sum(r['tight'] for r in rules):12} "
                f"{lax:>8} {understated:>12} {ratio:11.2f} "
                f"{np.median([r['solves'] for r in chosen]):14.0f}"
            )


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int, help="problems of each kind")
    parser.add_argument("results", type=Path)
    parser.add_argument("--without", choices=WITHOUT, default="nothing")
    parser.add_argument("--kinds", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    given = parser.parse_args()
    lines = given.results.read_text(encoding="utf-8").splitlines() if given.results.exists() else []
    known = {(result["seed"], result["kind"]): result for result in map(json.loads, lines)}
    seeds = range(given.first, given.first + given.count)
    wanted = [(seed, kind) for seed in seeds for kind in given.kinds]
    for seed, kind in wanted:
        if (seed, kind) not in known:
            with tempfile.TemporaryDirectory() as folder:
                known[seed, kind] = trial(seed, folder, kind, given.without)
            with given.results.open("a", encoding="utf-8") as file:
                print(json.dumps(known[seed, kind]), file=file)
    summary([known[key] for key in wanted])


if __name__ == "__main__":
    main()
