"""The questions with their keywords. generate.py writes this file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, overload

from undercut._api import asking, judging
from undercut._api.inputs import Frame, Number, Scalar, Single, Word
from undercut._calls import explained
from undercut.designs.answers import Answers
from undercut.designs.solver import Answer


# fmt: off
@overload
def fat(
    table: None = None, *, thickness: Scalar = None, depth: Scalar = None, radius: Scalar = None,
    joint: Single = None, flank_angle: Scalar = None, cap_height: Scalar = None,
    leg_length: Scalar = None, attachment_thickness: Scalar = None, toe_radius: Scalar = None,
    loading: Single = None, bending_share: Scalar = None, stress_ratio: Scalar = None,
    initial_crack: Scalar = None, misalignment_factor: Scalar = None, offset: Scalar = None,
    angular_misalignment: Scalar = None, span: Scalar = None, method: Single = None,
    stress_range: Scalar = None, cycles: Scalar = None, length: Scalar = None,
    detail_category: Scalar = None, thickness_exponent: Scalar = None,
    covered_misalignment: Scalar = None, spectrum: Frame = None, history: Frame = None,
    allowed_damage: Scalar = None, elastic_modulus: Scalar = None, load_scale: Scalar = None,
    growth_law: Single = None, growth_coefficient: Scalar = None, growth_exponent: Scalar = None,
    final_crack: Scalar = None, material: Single = None, grain_size: Scalar = None,
    plain_fatigue_limit: Scalar = None, reference_stress_ratio: Scalar = None,
    long_crack_threshold: Scalar = None, threshold_slope: Scalar = None,
    tensile_strength: Scalar = None, yield_strength: Scalar = None, exact: bool = False,
    jobs: int | None = None, ignore: str | Sequence[str] | None = None,
) -> Answer: ...
@overload
def fat(
    table: Frame = None, *, thickness: Number = None, depth: Number = None, radius: Number = None,
    joint: Word = None, flank_angle: Number = None, cap_height: Number = None,
    leg_length: Number = None, attachment_thickness: Number = None, toe_radius: Number = None,
    loading: Word = None, bending_share: Number = None, stress_ratio: Number = None,
    initial_crack: Number = None, misalignment_factor: Number = None, offset: Number = None,
    angular_misalignment: Number = None, span: Number = None, method: Word = None,
    stress_range: Number = None, cycles: Number = None, length: Number = None,
    detail_category: Number = None, thickness_exponent: Number = None,
    covered_misalignment: Number = None, spectrum: Frame = None, history: Frame = None,
    allowed_damage: Number = None, elastic_modulus: Number = None, load_scale: Number = None,
    growth_law: Word = None, growth_coefficient: Number = None, growth_exponent: Number = None,
    final_crack: Number = None, material: Word = None, grain_size: Number = None,
    plain_fatigue_limit: Number = None, reference_stress_ratio: Number = None,
    long_crack_threshold: Number = None, threshold_slope: Number = None,
    tensile_strength: Number = None, yield_strength: Number = None, exact: bool = False,
    jobs: int | None = None, ignore: str | Sequence[str] | None = None,
) -> Answers: ...
# fmt: on
@explained
def fat(
    table: Frame = None,
    *,
    thickness: Number = None,
    depth: Number = None,
    radius: Number = None,
    joint: Word = None,
    flank_angle: Number = None,
    cap_height: Number = None,
    leg_length: Number = None,
    attachment_thickness: Number = None,
    toe_radius: Number = None,
    loading: Word = None,
    bending_share: Number = None,
    stress_ratio: Number = None,
    initial_crack: Number = None,
    misalignment_factor: Number = None,
    offset: Number = None,
    angular_misalignment: Number = None,
    span: Number = None,
    method: Word = None,
    stress_range: Number = None,
    cycles: Number = None,
    length: Number = None,
    detail_category: Number = None,
    thickness_exponent: Number = None,
    covered_misalignment: Number = None,
    spectrum: Frame = None,
    history: Frame = None,
    allowed_damage: Number = None,
    elastic_modulus: Number = None,
    load_scale: Number = None,
    growth_law: Word = None,
    growth_coefficient: Number = None,
    growth_exponent: Number = None,
    final_crack: Number = None,
    material: Word = None,
    grain_size: Number = None,
    plain_fatigue_limit: Number = None,
    reference_stress_ratio: Number = None,
    long_crack_threshold: Number = None,
    threshold_slope: Number = None,
    tensile_strength: Number = None,
    yield_strength: Number = None,
    exact: bool = False,
    jobs: int | None = None,
    ignore: str | Sequence[str] | None = None,
) -> Answer | Answers:
    """Design strength, life and damage of a weld with an undercut.

    Single values give an Answer. Arrays and lists broadcast and give Answers, as does a table. A
    value may name its own unit, as in "0.02 in".

    Args:
        table: a DataFrame, a mapping of columns, or a file; keywords give the rest.
        thickness: plate thickness, in mm; required.
        depth: undercut depth, in mm; 0 is a sound weld; required.
        radius: radius at the undercut's root, in mm; the worst one if left out.
        joint: joint type; butt or tee or cruciform; default butt.
        flank_angle: angle between the plate and the weld's surface, in degrees; 33 for a butt weld,
            45 for a fillet.
        cap_height: height of a butt weld's cap, in mm; 4/19 of the thickness if left out, 0 is
            ground flush.
        leg_length: leg length of a fillet weld, along the plate, in mm; 0.7 of the thickness if
            left out.
        attachment_thickness: thickness of a fillet joint's attachment, in mm; the plate's if left
            out.
        toe_radius: radius of the weld's toe where it has no undercut, in mm; sharp if left out or
            0.
        loading: kind of nominal stress: tension (membrane) or bending; tension or bending; default
            tension.
        bending_share: share of the nominal stress that is bending, from 0 (tension) to 1; replaces
            loading.
        stress_ratio: minimum over maximum stress, R; 0.5 allows for the residual stress of an as-
            welded joint; default 0.5.
        initial_crack: depth of the initial crack at the undercut's root, in mm; default 0.05.
        misalignment_factor: factor k_m by which misalignment raises the stress; 1.3 if left out, or
            1 with a detail category. A value below 1.3 does not raise design_fat.
        offset: measured step between the two plates' centre planes, in mm; its sign does not count.
        angular_misalignment: measured angle between the two plates, in degrees; needs span.
        span: distance between the supports on either side of the joint, for angular_misalignment,
            in mm.
        method: notch models the groove; equivalent_crack treats it as a crack in a sound weld,
            after Steimbreger and Chapetti; notch or equivalent_crack; default notch.
        stress_range: nominal stress range at which the lives are computed, in MPa.
        cycles: life at which mean_strength and survival are given, in cycles; default 2000000.0.
        length: length of the undercut along the weld, in mm; continuous if left out. It affects
            design_fat, but not fat.
        detail_category: FAT that your design code gives the as-welded detail, such as 90, in MPa.
        thickness_exponent: exponent n of the factor (25 / thickness)^n, which lowers the detail
            category of thicker plates; 0.2 for a butt weld, 0.3 for a fillet.
        covered_misalignment: stress magnification k_m that the detail category already covers;
            default 1.15.
        spectrum: one pass of a service load, as a table of stress_range and cycles.
        history: one pass of a service load, as a table of stress or strain against time, which is
            counted by rainflow.
        allowed_damage: Miner's sum at which the weld counts as failed, for repeats; default 0.5.
        elastic_modulus: Young's modulus, for a history of strain, in MPa.
        load_scale: MPa for one unit of the load's values, such as 1 / area for a force.
        growth_law: crack growth rate for propagation_life: C ΔK^m with the IIW thresholds, C (ΔK −
            ΔKth)^m, or C (ΔK^m − ΔKth^m); paris or threshold_difference or power_difference;
            default paris.
        growth_coefficient: coefficient C of the growth law, for m/cycle and MPa·√m, or with its
            units: "5.21e-13 N,mm".
        growth_exponent: exponent m of the growth law.
        final_crack: crack depth at which propagation_life ends, in mm; half the plate under the
            undercut if left out.
        material: a36, s235, s275, s355, s420, s460, s690, s960 or a TOML file; a property that is
            given separately overrides it; default a36.
        grain_size: grain size: the distance to the strongest microstructural barrier, in mm.
        plain_fatigue_limit: fatigue limit of a smooth specimen, in MPa.
        reference_stress_ratio: stress ratio R at which plain_fatigue_limit was measured.
        long_crack_threshold: ΔK below which a long crack does not grow, at R = 0, in MPa·√m.
        threshold_slope: fall of long_crack_threshold per unit of the stress ratio R, in MPa·√m.
        tensile_strength: tensile strength, for Goodman's mean-stress correction, in MPa.
        yield_strength: yield strength, to check whether the plate under the undercut yields, in
            MPa.
        exact: run the solver even where a surrogate holds.
        jobs: processes for exact solves; all cores if left out.
        ignore: headers, or "line 1", that cannot affect the answer.
    """
    return asking.ask("fat", table, locals(), exact, jobs)


# fmt: off
@overload
def life(
    table: None = None, *, depth: Scalar = None, radius: Scalar = None, width: Scalar = None,
    length: Scalar = None, stress_range: Scalar = None, left_width: Scalar = None,
    left_length: Scalar = None, thickness: Scalar = None, cap_height: Scalar = None,
    cap_width: Scalar = None, toe_radius: Scalar = None, flank_angle: Scalar = None,
    root_height: Scalar = None, root_width: Scalar = None, root_toe_radius: Scalar = None,
    root_flank_angle: Scalar = None, averaging_distance: Scalar = None, stress_ratio: Scalar = None,
    plasticity: Single = None, length_cap: Single = None, joint: Single = None,
    loading: Single = None, material: Single = None, hardness: Scalar = None,
    cyclic_strength_coefficient: Scalar = None, cyclic_hardening_exponent: Scalar = None,
    elastic_modulus: Scalar = None, cyclic_yield_strength: Scalar = None,
    isotropic_saturation: Scalar = None, isotropic_rate: Scalar = None,
    kinematic_modulus_1: Scalar = None, kinematic_rate_1: Scalar = None,
    kinematic_modulus_2: Scalar = None, kinematic_rate_2: Scalar = None,
    fatigue_strength_coefficient: Scalar = None, fatigue_strength_exponent: Scalar = None,
    fatigue_ductility_coefficient: Scalar = None, fatigue_ductility_exponent: Scalar = None,
    exact: bool = False, jobs: int | None = None, ignore: str | Sequence[str] | None = None,
) -> Answer: ...
@overload
def life(
    table: Frame = None, *, depth: Number = None, radius: Number = None, width: Number = None,
    length: Number = None, stress_range: Number = None, left_width: Number = None,
    left_length: Number = None, thickness: Number = None, cap_height: Number = None,
    cap_width: Number = None, toe_radius: Number = None, flank_angle: Number = None,
    root_height: Number = None, root_width: Number = None, root_toe_radius: Number = None,
    root_flank_angle: Number = None, averaging_distance: Number = None, stress_ratio: Number = None,
    plasticity: Word = None, length_cap: Word = None, joint: Word = None, loading: Word = None,
    material: Word = None, hardness: Number = None, cyclic_strength_coefficient: Number = None,
    cyclic_hardening_exponent: Number = None, elastic_modulus: Number = None,
    cyclic_yield_strength: Number = None, isotropic_saturation: Number = None,
    isotropic_rate: Number = None, kinematic_modulus_1: Number = None,
    kinematic_rate_1: Number = None, kinematic_modulus_2: Number = None,
    kinematic_rate_2: Number = None, fatigue_strength_coefficient: Number = None,
    fatigue_strength_exponent: Number = None, fatigue_ductility_coefficient: Number = None,
    fatigue_ductility_exponent: Number = None, exact: bool = False, jobs: int | None = None,
    ignore: str | Sequence[str] | None = None,
) -> Answers: ...
# fmt: on
@explained
def life(
    table: Frame = None,
    *,
    depth: Number = None,
    radius: Number = None,
    width: Number = None,
    length: Number = None,
    stress_range: Number = None,
    left_width: Number = None,
    left_length: Number = None,
    thickness: Number = None,
    cap_height: Number = None,
    cap_width: Number = None,
    toe_radius: Number = None,
    flank_angle: Number = None,
    root_height: Number = None,
    root_width: Number = None,
    root_toe_radius: Number = None,
    root_flank_angle: Number = None,
    averaging_distance: Number = None,
    stress_ratio: Number = None,
    plasticity: Word = None,
    length_cap: Word = None,
    joint: Word = None,
    loading: Word = None,
    material: Word = None,
    hardness: Number = None,
    cyclic_strength_coefficient: Number = None,
    cyclic_hardening_exponent: Number = None,
    elastic_modulus: Number = None,
    cyclic_yield_strength: Number = None,
    isotropic_saturation: Number = None,
    isotropic_rate: Number = None,
    kinematic_modulus_1: Number = None,
    kinematic_rate_1: Number = None,
    kinematic_modulus_2: Number = None,
    kinematic_rate_2: Number = None,
    fatigue_strength_coefficient: Number = None,
    fatigue_strength_exponent: Number = None,
    fatigue_ductility_coefficient: Number = None,
    fatigue_ductility_exponent: Number = None,
    exact: bool = False,
    jobs: int | None = None,
    ignore: str | Sequence[str] | None = None,
) -> Answer | Answers:
    """Cycles until a crack starts at a short undercut, by Niraula et al. (2024).

    Single values give an Answer. Arrays and lists broadcast and give Answers, as does a table. A
    value may name its own unit, as in "0.02 in".

    Args:
        table: a DataFrame, a mapping of columns, or a file; keywords give the rest.
        depth: undercut depth, in mm; required.
        radius: radius at the undercut's root, in mm; required.
        width: width of the undercut across the weld, in mm; required.
        length: length of the undercut along the weld, in mm; required.
        stress_range: nominal stress range, in MPa; required.
        left_width: distance from the undercut's deepest point to its weld-side edge, in mm; half
            the width if left out.
        left_length: distance from the undercut's deepest point to one end, in mm; half the length
            if left out.
        thickness: plate thickness, in mm; default 10.0.
        cap_height: height of the weld's cap, in mm; 0 is flush; default 0.62.
        cap_width: width of the weld's cap, in mm; default 3.9.
        toe_radius: toe radius of the weld's cap, in mm; default 0.66.
        flank_angle: flank angle of the weld's cap, in degrees; default 21.84.
        root_height: height of the weld's root, in mm; 0 is flush; default 0.74.
        root_width: width of the weld's root, in mm; default 3.0.
        root_toe_radius: toe radius of the weld's root, in mm; default 0.54.
        root_flank_angle: flank angle of the weld's root, in degrees; default 33.0.
        averaging_distance: depth over which the stress is averaged, in mm; default 0.01.
        stress_ratio: minimum over maximum stress, R; above 1 is a cycle wholly in compression;
            default 0.0.
        plasticity: neuber estimates the plastic strain from an elastic solve; full solves the
            plastic flow in the whole model, which is far slower; neuber or full; default neuber.
        length_cap: whether index_life counts the length only up to 10 depths; none or ten_depths;
            default none.
        joint: joint type; only butt is modelled; butt or tee or cruciform; default butt.
        loading: only tension is modelled; tension or bending; default tension.
        material: s355 or a TOML file; a property that is given separately overrides it; default
            s355.
        hardness: Brinell hardness, from which the strain-life constants are estimated.
        cyclic_strength_coefficient: K′ of the cyclic Ramberg-Osgood curve, to which the plastic law
            is then fitted, in MPa.
        cyclic_hardening_exponent: n′ of the cyclic Ramberg-Osgood curve.
        elastic_modulus: Young's modulus, in MPa.
        cyclic_yield_strength: initial size of the yield surface, in MPa.
        isotropic_saturation: saturation Q∞ of Voce's isotropic hardening, in MPa.
        isotropic_rate: rate b of Voce's isotropic hardening.
        kinematic_modulus_1: modulus C₁ of Chaboche's first back stress, in MPa.
        kinematic_rate_1: rate γ₁ of Chaboche's first back stress.
        kinematic_modulus_2: modulus C₂ of Chaboche's second back stress, in MPa.
        kinematic_rate_2: rate γ₂ of Chaboche's second back stress.
        fatigue_strength_coefficient: σ'f of the strain-life curve, in MPa.
        fatigue_strength_exponent: b of the strain-life curve.
        fatigue_ductility_coefficient: ε'f of the strain-life curve, not in per cent.
        fatigue_ductility_exponent: c of the strain-life curve.
        exact: run the solver even where a surrogate holds.
        jobs: processes for exact solves; all cores if left out.
        ignore: headers, or "line 1", that cannot affect the answer.
    """
    return asking.ask("life", table, locals(), exact, jobs)


# fmt: off
@overload
def flaw(
    table: None = None, *, thickness: Scalar = None, yield_strength: Scalar = None,
    tensile_strength: Scalar = None, ctod: Scalar = None, fracture_toughness: Scalar = None,
    charpy_energy: Scalar = None, membrane_stress: Scalar = None, bending_stress: Scalar = None,
    secondary_stress: Scalar = None, secondary_bending_stress: Scalar = None,
    peak_stress: Scalar = None, diameter: Scalar = None, flaw_type: Single = None,
    half_length: Scalar = None, depth: Scalar = None, ligament: Scalar = None,
    second_half_length: Scalar = None, second_depth: Scalar = None, spacing: Scalar = None,
    aspect_ratio: Scalar = None, base_yield_strength: Scalar = None,
    base_hardening_exponent: Scalar = None, hardening_exponent: Scalar = None,
    strain_ratio: Scalar = None, base_ctod: Scalar = None, elastic_modulus: Scalar = None,
    jobs: int | None = None, ignore: str | Sequence[str] | None = None,
) -> Answer: ...
@overload
def flaw(
    table: Frame = None, *, thickness: Number = None, yield_strength: Number = None,
    tensile_strength: Number = None, ctod: Number = None, fracture_toughness: Number = None,
    charpy_energy: Number = None, membrane_stress: Number = None, bending_stress: Number = None,
    secondary_stress: Number = None, secondary_bending_stress: Number = None,
    peak_stress: Number = None, diameter: Number = None, flaw_type: Word = None,
    half_length: Number = None, depth: Number = None, ligament: Number = None,
    second_half_length: Number = None, second_depth: Number = None, spacing: Number = None,
    aspect_ratio: Number = None, base_yield_strength: Number = None,
    base_hardening_exponent: Number = None, hardening_exponent: Number = None,
    strain_ratio: Number = None, base_ctod: Number = None, elastic_modulus: Number = None,
    jobs: int | None = None, ignore: str | Sequence[str] | None = None,
) -> Answers: ...
# fmt: on
@explained
def flaw(
    table: Frame = None,
    *,
    thickness: Number = None,
    yield_strength: Number = None,
    tensile_strength: Number = None,
    ctod: Number = None,
    fracture_toughness: Number = None,
    charpy_energy: Number = None,
    membrane_stress: Number = None,
    bending_stress: Number = None,
    secondary_stress: Number = None,
    secondary_bending_stress: Number = None,
    peak_stress: Number = None,
    diameter: Number = None,
    flaw_type: Word = None,
    half_length: Number = None,
    depth: Number = None,
    ligament: Number = None,
    second_half_length: Number = None,
    second_depth: Number = None,
    spacing: Number = None,
    aspect_ratio: Number = None,
    base_yield_strength: Number = None,
    base_hardening_exponent: Number = None,
    hardening_exponent: Number = None,
    strain_ratio: Number = None,
    base_ctod: Number = None,
    elastic_modulus: Number = None,
    jobs: int | None = None,
    ignore: str | Sequence[str] | None = None,
) -> Answer | Answers:
    """Fracture check of a crack-like flaw, by PD 6493 Level 1 and Rak's (1999) mismatch model.

    Single values give an Answer. Arrays and lists broadcast and give Answers, as does a table. A
    value may name its own unit, as in "0.02 in".

    Args:
        table: a DataFrame, a mapping of columns, or a file; keywords give the rest.
        thickness: plate thickness, in mm; required.
        yield_strength: yield strength where the flaw lies, in MPa; required.
        tensile_strength: tensile strength where the flaw lies, in MPa; required.
        ctod: toughness as the critical crack-tip opening displacement (CTOD), in mm.
        fracture_toughness: toughness as K_IC, in place of ctod, in MPa·√m.
        charpy_energy: toughness as Charpy V-notch energy, in place of ctod, in J.
        membrane_stress: membrane stress Pm, in MPa; required.
        bending_stress: bending stress Pb, in MPa; default 0.0.
        secondary_stress: residual and thermal stress Q, or its membrane part Qm, in MPa; default
            0.0.
        secondary_bending_stress: bending part Qb of the secondary stress, which is added to Qm, in
            MPa; default 0.0.
        peak_stress: stress F that local discontinuities add, in MPa; default 0.0.
        diameter: diameter of a pressurised shell, in mm; a flat plate if left out.
        flaw_type: kind of flaw; if left out, surface where a depth is given, else through; through
            or surface or embedded.
        half_length: half the flaw's length, in mm.
        depth: depth of a surface flaw, or whole height of an embedded one, in mm.
        ligament: distance from an embedded flaw to the nearer surface, in mm.
        second_half_length: half the length of a second, coplanar flaw of the same type, in mm.
        second_depth: depth or height of the second flaw, in mm.
        spacing: gap between the two flaws, in mm.
        aspect_ratio: depth over length of the surface flaw that allowable_depth is for; 0 is an
            endless one; default 0.0.
        base_yield_strength: yield strength of the base metal, for the mismatch model, in MPa.
        base_hardening_exponent: strain-hardening exponent n of the base metal.
        hardening_exponent: strain-hardening exponent n of the weld metal.
        strain_ratio: applied strain over the base metal's yield strain.
        base_ctod: critical CTOD of the base metal, in mm.
        elastic_modulus: Young's modulus, in MPa; default 210000.0.
        jobs: processes for exact solves; all cores if left out.
        ignore: headers, or "line 1", that cannot affect the answer.
    """
    return asking.ask("flaw", table, locals(), True, jobs)


# fmt: off
@overload
def allowable(
    table: None = None, *, required_fat: Scalar = None, required_life: Scalar = None,
    required_repeats: Scalar = None, thickness: Scalar = None, radius: Scalar = None,
    joint: Single = None, flank_angle: Scalar = None, cap_height: Scalar = None,
    leg_length: Scalar = None, attachment_thickness: Scalar = None, toe_radius: Scalar = None,
    loading: Single = None, bending_share: Scalar = None, stress_ratio: Scalar = None,
    initial_crack: Scalar = None, misalignment_factor: Scalar = None, offset: Scalar = None,
    angular_misalignment: Scalar = None, span: Scalar = None, method: Single = None,
    stress_range: Scalar = None, cycles: Scalar = None, length: Scalar = None,
    detail_category: Scalar = None, thickness_exponent: Scalar = None,
    covered_misalignment: Scalar = None, spectrum: Frame = None, history: Frame = None,
    allowed_damage: Scalar = None, elastic_modulus: Scalar = None, load_scale: Scalar = None,
    growth_law: Single = None, growth_coefficient: Scalar = None, growth_exponent: Scalar = None,
    final_crack: Scalar = None, material: Single = None, grain_size: Scalar = None,
    plain_fatigue_limit: Scalar = None, reference_stress_ratio: Scalar = None,
    long_crack_threshold: Scalar = None, threshold_slope: Scalar = None,
    tensile_strength: Scalar = None, yield_strength: Scalar = None, width: Scalar = None,
    left_width: Scalar = None, left_length: Scalar = None, cap_width: Scalar = None,
    root_height: Scalar = None, root_width: Scalar = None, root_toe_radius: Scalar = None,
    root_flank_angle: Scalar = None, averaging_distance: Scalar = None, plasticity: Single = None,
    length_cap: Single = None, hardness: Scalar = None, cyclic_strength_coefficient: Scalar = None,
    cyclic_hardening_exponent: Scalar = None, cyclic_yield_strength: Scalar = None,
    isotropic_saturation: Scalar = None, isotropic_rate: Scalar = None,
    kinematic_modulus_1: Scalar = None, kinematic_rate_1: Scalar = None,
    kinematic_modulus_2: Scalar = None, kinematic_rate_2: Scalar = None,
    fatigue_strength_coefficient: Scalar = None, fatigue_strength_exponent: Scalar = None,
    fatigue_ductility_coefficient: Scalar = None, fatigue_ductility_exponent: Scalar = None,
    curve: Single = None, load_factor: Scalar = None, resistance_factor: Scalar = None,
    design_fatigue_factor: Scalar = None, environment: Single = None, temperature: Scalar = None,
    treatment: Single = None, max_depth: Scalar = None, stress_direction: Single = None,
    member: Single = None, stress_sign: Single = None, side: Single = None, seam: Single = None,
    clear_distance: Scalar = None, code: str | Path | None = None, quick: bool = False,
    ignore: str | Sequence[str] | None = None,
) -> Answer: ...
@overload
def allowable(
    table: Frame = None, *, required_fat: Number = None, required_life: Number = None,
    required_repeats: Number = None, thickness: Number = None, radius: Number = None,
    joint: Word = None, flank_angle: Number = None, cap_height: Number = None,
    leg_length: Number = None, attachment_thickness: Number = None, toe_radius: Number = None,
    loading: Word = None, bending_share: Number = None, stress_ratio: Number = None,
    initial_crack: Number = None, misalignment_factor: Number = None, offset: Number = None,
    angular_misalignment: Number = None, span: Number = None, method: Word = None,
    stress_range: Number = None, cycles: Number = None, length: Number = None,
    detail_category: Number = None, thickness_exponent: Number = None,
    covered_misalignment: Number = None, spectrum: Frame = None, history: Frame = None,
    allowed_damage: Number = None, elastic_modulus: Number = None, load_scale: Number = None,
    growth_law: Word = None, growth_coefficient: Number = None, growth_exponent: Number = None,
    final_crack: Number = None, material: Word = None, grain_size: Number = None,
    plain_fatigue_limit: Number = None, reference_stress_ratio: Number = None,
    long_crack_threshold: Number = None, threshold_slope: Number = None,
    tensile_strength: Number = None, yield_strength: Number = None, width: Number = None,
    left_width: Number = None, left_length: Number = None, cap_width: Number = None,
    root_height: Number = None, root_width: Number = None, root_toe_radius: Number = None,
    root_flank_angle: Number = None, averaging_distance: Number = None, plasticity: Word = None,
    length_cap: Word = None, hardness: Number = None, cyclic_strength_coefficient: Number = None,
    cyclic_hardening_exponent: Number = None, cyclic_yield_strength: Number = None,
    isotropic_saturation: Number = None, isotropic_rate: Number = None,
    kinematic_modulus_1: Number = None, kinematic_rate_1: Number = None,
    kinematic_modulus_2: Number = None, kinematic_rate_2: Number = None,
    fatigue_strength_coefficient: Number = None, fatigue_strength_exponent: Number = None,
    fatigue_ductility_coefficient: Number = None, fatigue_ductility_exponent: Number = None,
    curve: Word = None, load_factor: Number = None, resistance_factor: Number = None,
    design_fatigue_factor: Number = None, environment: Word = None, temperature: Number = None,
    treatment: Word = None, max_depth: Number = None, stress_direction: Word = None,
    member: Word = None, stress_sign: Word = None, side: Word = None, seam: Word = None,
    clear_distance: Number = None, code: str | Path | None = None, quick: bool = False,
    ignore: str | Sequence[str] | None = None,
) -> Answers: ...
# fmt: on
@explained
def allowable(
    table: Frame = None,
    *,
    required_fat: Number = None,
    required_life: Number = None,
    required_repeats: Number = None,
    thickness: Number = None,
    radius: Number = None,
    joint: Word = None,
    flank_angle: Number = None,
    cap_height: Number = None,
    leg_length: Number = None,
    attachment_thickness: Number = None,
    toe_radius: Number = None,
    loading: Word = None,
    bending_share: Number = None,
    stress_ratio: Number = None,
    initial_crack: Number = None,
    misalignment_factor: Number = None,
    offset: Number = None,
    angular_misalignment: Number = None,
    span: Number = None,
    method: Word = None,
    stress_range: Number = None,
    cycles: Number = None,
    length: Number = None,
    detail_category: Number = None,
    thickness_exponent: Number = None,
    covered_misalignment: Number = None,
    spectrum: Frame = None,
    history: Frame = None,
    allowed_damage: Number = None,
    elastic_modulus: Number = None,
    load_scale: Number = None,
    growth_law: Word = None,
    growth_coefficient: Number = None,
    growth_exponent: Number = None,
    final_crack: Number = None,
    material: Word = None,
    grain_size: Number = None,
    plain_fatigue_limit: Number = None,
    reference_stress_ratio: Number = None,
    long_crack_threshold: Number = None,
    threshold_slope: Number = None,
    tensile_strength: Number = None,
    yield_strength: Number = None,
    width: Number = None,
    left_width: Number = None,
    left_length: Number = None,
    cap_width: Number = None,
    root_height: Number = None,
    root_width: Number = None,
    root_toe_radius: Number = None,
    root_flank_angle: Number = None,
    averaging_distance: Number = None,
    plasticity: Word = None,
    length_cap: Word = None,
    hardness: Number = None,
    cyclic_strength_coefficient: Number = None,
    cyclic_hardening_exponent: Number = None,
    cyclic_yield_strength: Number = None,
    isotropic_saturation: Number = None,
    isotropic_rate: Number = None,
    kinematic_modulus_1: Number = None,
    kinematic_rate_1: Number = None,
    kinematic_modulus_2: Number = None,
    kinematic_rate_2: Number = None,
    fatigue_strength_coefficient: Number = None,
    fatigue_strength_exponent: Number = None,
    fatigue_ductility_coefficient: Number = None,
    fatigue_ductility_exponent: Number = None,
    curve: Word = None,
    load_factor: Number = None,
    resistance_factor: Number = None,
    design_fatigue_factor: Number = None,
    environment: Word = None,
    temperature: Number = None,
    treatment: Word = None,
    max_depth: Number = None,
    stress_direction: Word = None,
    member: Word = None,
    stress_sign: Word = None,
    side: Word = None,
    seam: Word = None,
    clear_distance: Number = None,
    code: str | Path | None = None,
    quick: bool = False,
    ignore: str | Sequence[str] | None = None,
) -> Answer | Answers:
    """The deepest undercut that meets a requirement.

    Single values give an Answer. Arrays and lists broadcast and give Answers, as does a table. A
    value may name its own unit, as in "0.02 in".

    Args:
        table: a DataFrame, a mapping of columns, or a file; keywords give the rest.
        required_fat: FAT that the weld must meet, in MPa.
        required_life: life that the weld must reach at stress_range, in cycles.
        required_repeats: passes of the spectrum or history that the weld must survive.
        thickness: plate thickness, in mm.
        radius: radius at the undercut's root, in mm; the worst one if left out.
        joint: joint type; butt or tee or cruciform.
        flank_angle: angle between the plate and the weld's surface, in degrees; 33 for a butt weld,
            45 for a fillet.
        cap_height: height of a butt weld's cap, in mm; 4/19 of the thickness if left out, 0 is
            ground flush.
        leg_length: leg length of a fillet weld, along the plate, in mm; 0.7 of the thickness if
            left out.
        attachment_thickness: thickness of a fillet joint's attachment, in mm; the plate's if left
            out.
        toe_radius: radius of the weld's toe where it has no undercut, in mm; sharp if left out or
            0.
        loading: kind of nominal stress: tension (membrane) or bending; tension or bending.
        bending_share: share of the nominal stress that is bending, from 0 (tension) to 1; replaces
            loading.
        stress_ratio: minimum over maximum stress, R; 0.5 allows for the residual stress of an as-
            welded joint.
        initial_crack: depth of the initial crack at the undercut's root, in mm.
        misalignment_factor: factor k_m by which misalignment raises the stress; 1.3 if left out, or
            1 with a detail category. A value below 1.3 does not raise design_fat.
        offset: measured step between the two plates' centre planes, in mm; its sign does not count.
        angular_misalignment: measured angle between the two plates, in degrees; needs span.
        span: distance between the supports on either side of the joint, for angular_misalignment,
            in mm.
        method: notch models the groove; equivalent_crack treats it as a crack in a sound weld,
            after Steimbreger and Chapetti; notch or equivalent_crack.
        stress_range: nominal stress range at which the lives are computed, in MPa.
        cycles: life at which mean_strength and survival are given, in cycles.
        length: length of the undercut along the weld, in mm; continuous if left out. It affects
            design_fat, but not fat.
        detail_category: FAT that your design code gives the as-welded detail, such as 90, in MPa.
        thickness_exponent: exponent n of the factor (25 / thickness)^n, which lowers the detail
            category of thicker plates; 0.2 for a butt weld, 0.3 for a fillet.
        covered_misalignment: stress magnification k_m that the detail category already covers.
        spectrum: one pass of a service load, as a table of stress_range and cycles.
        history: one pass of a service load, as a table of stress or strain against time, which is
            counted by rainflow.
        allowed_damage: Miner's sum that a life or the repeats may use; 0.5 on the curve iiw, 1 on
            the others.
        elastic_modulus: Young's modulus, for a history of strain, in MPa.
        load_scale: MPa for one unit of the load's values, such as 1 / area for a force.
        growth_law: crack growth rate for propagation_life: C ΔK^m with the IIW thresholds, C (ΔK −
            ΔKth)^m, or C (ΔK^m − ΔKth^m); paris or threshold_difference or power_difference.
        growth_coefficient: coefficient C of the growth law, for m/cycle and MPa·√m, or with its
            units: "5.21e-13 N,mm".
        growth_exponent: exponent m of the growth law.
        final_crack: crack depth at which propagation_life ends, in mm; half the plate under the
            undercut if left out.
        material: a36, s235, s275, s355, s420, s460, s690, s960 or a TOML file; a property that is
            given separately overrides it.
        grain_size: grain size: the distance to the strongest microstructural barrier, in mm.
        plain_fatigue_limit: fatigue limit of a smooth specimen, in MPa.
        reference_stress_ratio: stress ratio R at which plain_fatigue_limit was measured.
        long_crack_threshold: ΔK below which a long crack does not grow, at R = 0, in MPa·√m.
        threshold_slope: fall of long_crack_threshold per unit of the stress ratio R, in MPa·√m.
        tensile_strength: tensile strength, for Goodman's mean-stress correction, in MPa.
        yield_strength: yield strength, to check whether the plate under the undercut yields, in
            MPa.
        width: width of the undercut across the weld, in mm.
        left_width: distance from the undercut's deepest point to its weld-side edge, in mm; half
            the width if left out.
        left_length: distance from the undercut's deepest point to one end, in mm; half the length
            if left out.
        cap_width: width of the weld's cap, in mm.
        root_height: height of the weld's root, in mm; 0 is flush.
        root_width: width of the weld's root, in mm.
        root_toe_radius: toe radius of the weld's root, in mm.
        root_flank_angle: flank angle of the weld's root, in degrees.
        averaging_distance: depth over which the stress is averaged, in mm.
        plasticity: neuber estimates the plastic strain from an elastic solve; full solves the
            plastic flow in the whole model, which is far slower; neuber or full.
        length_cap: whether index_life counts the length only up to 10 depths; none or ten_depths.
        hardness: Brinell hardness, from which the strain-life constants are estimated.
        cyclic_strength_coefficient: K′ of the cyclic Ramberg-Osgood curve, to which the plastic law
            is then fitted, in MPa.
        cyclic_hardening_exponent: n′ of the cyclic Ramberg-Osgood curve.
        cyclic_yield_strength: initial size of the yield surface, in MPa.
        isotropic_saturation: saturation Q∞ of Voce's isotropic hardening, in MPa.
        isotropic_rate: rate b of Voce's isotropic hardening.
        kinematic_modulus_1: modulus C₁ of Chaboche's first back stress, in MPa.
        kinematic_rate_1: rate γ₁ of Chaboche's first back stress.
        kinematic_modulus_2: modulus C₂ of Chaboche's second back stress, in MPa.
        kinematic_rate_2: rate γ₂ of Chaboche's second back stress.
        fatigue_strength_coefficient: σ'f of the strain-life curve, in MPa.
        fatigue_strength_exponent: b of the strain-life curve.
        fatigue_ductility_coefficient: ε'f of the strain-life curve, not in per cent.
        fatigue_ductility_exponent: c of the strain-life curve.
        curve: S-N curve: dnv-air, dnv-cathodic, dnv-free, en1993, iiw, or a TOML file; default iiw.
        load_factor: partial factor γ_Ff on every stress range; default 1.0.
        resistance_factor: partial factor γ_Mf on the strength, which multiplies every stress range;
            default 1.0.
        design_fatigue_factor: safety factor on every count of cycles, which DNV calls DFF; default
            1.0.
        environment: air, cathodic or free_corrosion; the last two are in seawater, and need the
            curve dnv-cathodic or dnv-free; default air.
        temperature: highest temperature in service, in °C; °F and K are read too.
        treatment: treatment of the toe after welding; the check holds for as-welded toes only;
            default as-welded.
        max_depth: deepest undercut that the check may accept, in mm; if left out, the smaller of 1
            mm and 0.1 of the thickness, where the tests end.
        stress_direction: direction of the stress to the weld; transverse or parallel; default
            transverse.
        member: class of the structural member, for the AWS codes; primary or secondary; default
            primary.
        stress_sign: compression only if no design load puts the weld in tension; tension or
            compression; default tension.
        side: the side of the weld that the undercut lies on; face or root; default face.
        seam: how the weld runs on a pipe or a tank; girth or longitudinal or horizontal or
            vertical.
        clear_distance: distance along the weld to the nearest other undercut, where positions do
            not show it, in mm.
        code: a name such as "iso5817:C", or a rule file.
        quick: skip the exact solver's confirmation, and stay on the safe side.
        ignore: headers, or "line 1", that cannot affect the answer.
    """
    return asking.search(table, locals(), quick)


# fmt: off
@overload
def assess(
    table: None = None, *, required_fat: Scalar = None, required_life: Scalar = None,
    required_repeats: Scalar = None, allowed_damage: Scalar = None, detail_category: Scalar = None,
    thickness_exponent: Scalar = None, covered_misalignment: Scalar = None, curve: Single = None,
    load_factor: Scalar = None, resistance_factor: Scalar = None,
    design_fatigue_factor: Scalar = None, environment: Single = None, temperature: Scalar = None,
    treatment: Single = None, max_depth: Scalar = None, thickness: Scalar = None,
    depth: Scalar = None, radius: Scalar = None, joint: Single = None, flank_angle: Scalar = None,
    cap_height: Scalar = None, leg_length: Scalar = None, attachment_thickness: Scalar = None,
    toe_radius: Scalar = None, loading: Single = None, bending_share: Scalar = None,
    stress_ratio: Scalar = None, initial_crack: Scalar = None, misalignment_factor: Scalar = None,
    offset: Scalar = None, angular_misalignment: Scalar = None, span: Scalar = None,
    spectrum: Frame = None, history: Frame = None, elastic_modulus: Scalar = None,
    load_scale: Scalar = None, material: Single = None, grain_size: Scalar = None,
    plain_fatigue_limit: Scalar = None, reference_stress_ratio: Scalar = None,
    long_crack_threshold: Scalar = None, threshold_slope: Scalar = None,
    tensile_strength: Scalar = None, yield_strength: Scalar = None, stress_direction: Single = None,
    member: Single = None, stress_sign: Single = None, side: Single = None, seam: Single = None,
    accumulated_length: Scalar = None, weld_length: Scalar = None, clear_distance: Scalar = None,
    stress_range: Scalar = None, width: Scalar = None, length: Scalar = None,
    left_width: Scalar = None, left_length: Scalar = None, code: str | Path | None = None,
    basis: Literal["design", "published"] = "design", exact: bool = False, jobs: int | None = None,
    max_solves: int = 300, ignore: str | Sequence[str] | None = None,
) -> Answer: ...
@overload
def assess(
    table: Frame = None, *, required_fat: Number = None, required_life: Number = None,
    required_repeats: Number = None, allowed_damage: Number = None, detail_category: Number = None,
    thickness_exponent: Number = None, covered_misalignment: Number = None, curve: Word = None,
    load_factor: Number = None, resistance_factor: Number = None,
    design_fatigue_factor: Number = None, environment: Word = None, temperature: Number = None,
    treatment: Word = None, max_depth: Number = None, thickness: Number = None,
    depth: Number = None, radius: Number = None, joint: Word = None, flank_angle: Number = None,
    cap_height: Number = None, leg_length: Number = None, attachment_thickness: Number = None,
    toe_radius: Number = None, loading: Word = None, bending_share: Number = None,
    stress_ratio: Number = None, initial_crack: Number = None, misalignment_factor: Number = None,
    offset: Number = None, angular_misalignment: Number = None, span: Number = None,
    spectrum: Frame = None, history: Frame = None, elastic_modulus: Number = None,
    load_scale: Number = None, material: Word = None, grain_size: Number = None,
    plain_fatigue_limit: Number = None, reference_stress_ratio: Number = None,
    long_crack_threshold: Number = None, threshold_slope: Number = None,
    tensile_strength: Number = None, yield_strength: Number = None, stress_direction: Word = None,
    member: Word = None, stress_sign: Word = None, side: Word = None, seam: Word = None,
    accumulated_length: Number = None, weld_length: Number = None, clear_distance: Number = None,
    stress_range: Number = None, width: Number = None, length: Number = None,
    left_width: Number = None, left_length: Number = None, code: str | Path | None = None,
    basis: Literal["design", "published"] = "design", exact: bool = False, jobs: int | None = None,
    max_solves: int = 300, ignore: str | Sequence[str] | None = None,
) -> Answers: ...
# fmt: on
@explained
def assess(
    table: Frame = None,
    *,
    required_fat: Number = None,
    required_life: Number = None,
    required_repeats: Number = None,
    allowed_damage: Number = None,
    detail_category: Number = None,
    thickness_exponent: Number = None,
    covered_misalignment: Number = None,
    curve: Word = None,
    load_factor: Number = None,
    resistance_factor: Number = None,
    design_fatigue_factor: Number = None,
    environment: Word = None,
    temperature: Number = None,
    treatment: Word = None,
    max_depth: Number = None,
    thickness: Number = None,
    depth: Number = None,
    radius: Number = None,
    joint: Word = None,
    flank_angle: Number = None,
    cap_height: Number = None,
    leg_length: Number = None,
    attachment_thickness: Number = None,
    toe_radius: Number = None,
    loading: Word = None,
    bending_share: Number = None,
    stress_ratio: Number = None,
    initial_crack: Number = None,
    misalignment_factor: Number = None,
    offset: Number = None,
    angular_misalignment: Number = None,
    span: Number = None,
    spectrum: Frame = None,
    history: Frame = None,
    elastic_modulus: Number = None,
    load_scale: Number = None,
    material: Word = None,
    grain_size: Number = None,
    plain_fatigue_limit: Number = None,
    reference_stress_ratio: Number = None,
    long_crack_threshold: Number = None,
    threshold_slope: Number = None,
    tensile_strength: Number = None,
    yield_strength: Number = None,
    stress_direction: Word = None,
    member: Word = None,
    stress_sign: Word = None,
    side: Word = None,
    seam: Word = None,
    accumulated_length: Number = None,
    weld_length: Number = None,
    clear_distance: Number = None,
    stress_range: Number = None,
    width: Number = None,
    length: Number = None,
    left_width: Number = None,
    left_length: Number = None,
    code: str | Path | None = None,
    basis: Literal["design", "published"] = "design",
    exact: bool = False,
    jobs: int | None = None,
    max_solves: int = 300,
    ignore: str | Sequence[str] | None = None,
) -> Answer | Answers:
    """Verdicts by a code and by the fatigue check, on one weld or on an inspector's report.

    Single values give an Answer. Arrays and lists broadcast and give Answers, as does a table. A
    value may name its own unit, as in "0.02 in".

    Args:
        table: a DataFrame, a mapping of columns, or a file; keywords give the rest.
        required_fat: FAT that the weld must meet, in MPa.
        required_life: life that the weld must reach at stress_range, in cycles.
        required_repeats: passes of the spectrum or history that the weld must survive.
        allowed_damage: Miner's sum that a life or the repeats may use; 0.5 on the curve iiw, 1 on
            the others.
        detail_category: FAT that your design code gives the as-welded detail, such as 90, in MPa.
        thickness_exponent: exponent n of the factor (25 / thickness)^n, which lowers the detail
            category of thicker plates; 0.2 for a butt weld, 0.3 for a fillet.
        covered_misalignment: stress magnification k_m that the detail category already covers;
            default 1.15.
        curve: S-N curve: dnv-air, dnv-cathodic, dnv-free, en1993, iiw, or a TOML file; default iiw.
        load_factor: partial factor γ_Ff on every stress range; default 1.0.
        resistance_factor: partial factor γ_Mf on the strength, which multiplies every stress range;
            default 1.0.
        design_fatigue_factor: safety factor on every count of cycles, which DNV calls DFF; default
            1.0.
        environment: air, cathodic or free_corrosion; the last two are in seawater, and need the
            curve dnv-cathodic or dnv-free; default air.
        temperature: highest temperature in service, in °C; °F and K are read too.
        treatment: treatment of the toe after welding; the check holds for as-welded toes only;
            default as-welded.
        max_depth: deepest undercut that the check may accept, in mm; if left out, the smaller of 1
            mm and 0.1 of the thickness, where the tests end.
        thickness: plate thickness, in mm; required.
        depth: undercut depth, in mm; 0 is a sound weld; required.
        radius: radius at the undercut's root, in mm; the worst one if left out.
        joint: joint type; BW, FW, T, groove, CJP and details such as cover plate are read too; butt
            or tee or cruciform or fillet or lap or corner; default butt.
        flank_angle: angle between the plate and the weld's surface, in degrees; 33 for a butt weld,
            45 for a fillet.
        cap_height: height of a butt weld's cap, in mm; 4/19 of the thickness if left out, 0 is
            ground flush.
        leg_length: leg length of a fillet weld, along the plate, in mm; 0.7 of the thickness if
            left out.
        attachment_thickness: thickness of a fillet joint's attachment, in mm; the plate's if left
            out.
        toe_radius: radius of the weld's toe where it has no undercut, in mm; sharp if left out or
            0.
        loading: kind of nominal stress: tension (membrane) or bending; tension or bending; default
            tension.
        bending_share: share of the nominal stress that is bending, from 0 (tension) to 1; replaces
            loading.
        stress_ratio: minimum over maximum stress, R; 0.5 allows for the residual stress of an as-
            welded joint; default 0.5.
        initial_crack: depth of the initial crack at the undercut's root, in mm; default 0.05.
        misalignment_factor: factor k_m by which misalignment raises the stress; 1.3 if left out, or
            1 with a detail category. A value below 1.3 does not raise design_fat.
        offset: measured step between the two plates' centre planes, in mm; its sign does not count.
        angular_misalignment: measured angle between the two plates, in degrees; needs span.
        span: distance between the supports on either side of the joint, for angular_misalignment,
            in mm.
        spectrum: one pass of a service load, as a table of stress_range and cycles.
        history: one pass of a service load, as a table of stress or strain against time, which is
            counted by rainflow.
        elastic_modulus: Young's modulus, for a history of strain, in MPa.
        load_scale: MPa for one unit of the load's values, such as 1 / area for a force.
        material: a36, s235, s275, s355, s420, s460, s690, s960 or a TOML file; a property that is
            given separately overrides it; default a36.
        grain_size: grain size: the distance to the strongest microstructural barrier, in mm.
        plain_fatigue_limit: fatigue limit of a smooth specimen, in MPa.
        reference_stress_ratio: stress ratio R at which plain_fatigue_limit was measured.
        long_crack_threshold: ΔK below which a long crack does not grow, at R = 0, in MPa·√m.
        threshold_slope: fall of long_crack_threshold per unit of the stress ratio R, in MPa·√m.
        tensile_strength: tensile strength, for Goodman's mean-stress correction, in MPa.
        yield_strength: yield strength, to check whether the plate under the undercut yields, in
            MPa.
        stress_direction: direction of the stress to the weld; transverse or parallel; default
            transverse.
        member: class of the structural member, for the AWS codes; primary or secondary; default
            primary.
        stress_sign: compression only if no design load puts the weld in tension; tension or
            compression; default tension.
        side: the side of the weld that the undercut lies on; face or root; default face.
        seam: how the weld runs on a pipe or a tank; girth or longitudinal or horizontal or
            vertical.
        accumulated_length: total length of undercut in the worst stretch of weld, in mm; summed
            over the weld's rows if left out.
        weld_length: length of the whole weld, in mm.
        clear_distance: distance along the weld to the nearest other undercut, where positions do
            not show it, in mm.
        stress_range: nominal stress range at which required_life is checked and the lives are
            computed, in MPa.
        width: width of the undercut across the weld, in mm.
        length: length of the undercut along the weld, in mm.
        left_width: distance from the undercut's deepest point to its weld-side edge, in mm; half
            the width if left out.
        left_length: distance from the undercut's deepest point to one end, in mm; half the length
            if left out.
        code: a name such as "iso5817:C", or a rule file.
        basis: published judges by the output fat, which is not for design.
        exact: run the solver even where a surrogate holds.
        jobs: processes for exact solves; all cores if left out.
        max_solves: the most exact solves for verdicts that the surrogate leaves open.
        ignore: headers, or "line 1", that cannot affect the answer.
    """
    return judging.assess(table, locals(), code, basis, exact, jobs, max_solves)


@explained
def codes(
    *,
    thickness: Scalar = None,
    joint: Scalar = None,
    stress_direction: Scalar = None,
    member: Scalar = None,
    stress_sign: Scalar = None,
    side: Scalar = None,
    seam: Scalar = None,
    code: str | Path | Sequence[str] | None = None,
) -> Answers:
    """Every code's depth limit for one weld, a code a row.

    Args:
        thickness: plate thickness, in mm; required.
        joint: joint type; BW, FW, T, groove, CJP and details such as cover plate are read too; butt
            or tee or cruciform or fillet or lap or corner; default butt.
        stress_direction: direction of the stress to the weld; transverse or parallel; default
            transverse.
        member: class of the structural member, for the AWS codes; primary or secondary; default
            primary.
        stress_sign: compression only if no design load puts the weld in tension; tension or
            compression; default tension.
        side: the side of the weld that the undercut lies on; face or root; default face.
        seam: how the weld runs on a pipe or a tank; girth or longitudinal or horizontal or
            vertical.
        code: names or rule files; all codes if left out.
    """
    return judging.codes(locals(), code)
