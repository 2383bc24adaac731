"""The limits in docs/proposals.md, read from that page and put to the fatigue check."""

import re

import numpy as np
import pytest
from scipy import stats

import undercut

ROW = r"\| Up to (\d+) % \| \W*min\((\S+) t, (\S+)\)\W* \| \W*min\((\S+) t, (\S+)\)\W* \| (\S+) %"


@pytest.fixture
def rows(root):
    found = re.findall(ROW, (root / "docs" / "proposals.md").read_text(encoding="utf-8"))
    assert len(found) == 3
    return np.array(found, dtype=float)


@pytest.mark.parametrize(
    ("joint", "category", "column"),
    [("butt", 90, 1), ("tee", 80, 3), ("cruciform", 80, 3), ("fillet", 63, 3), ("lap", 56, 1)],
)
def test_a_weld_at_its_limit_is_accepted(rows, joint, category, column):
    for row in rows:
        ratio, cap = row[column : column + 2]
        t = np.array([6, 8, cap / ratio, 10, 20, 30, 40])
        answers = undercut.assess(
            joint=joint,
            thickness=t,
            depth=np.minimum(ratio * t, cap),
            offset=0.05 * t,
            bending_share=[[0], [0.5], [1]],
            detail_category=category,
            thickness_exponent=0.2,
            required_fat=row[0] / 100 * category * np.minimum(25 / t, 1) ** 0.2,
        )
        assert (answers.verdict == "accept").all()


def test_the_shares_of_repairs_follow_from_the_assumed_depths(rows):
    variance, t = np.log(1 + (0.2 / 0.3) ** 2), np.linspace(6, 40, 2001)
    depths = stats.lognorm(np.sqrt(variance), scale=0.3 * np.exp(-variance / 2))
    shares = [100 * depths.sf(np.minimum(ratio * t, cap)).mean() for ratio, cap in rows[:, 1:3]]
    assert shares == pytest.approx(rows[:, 5], rel=0.03)
