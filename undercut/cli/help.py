"""The groups under which `--help` lists a command's flags."""

from typing import Any

from typer.core import TyperCommand

# A command with no more flags than this lists them all together.
_FEW = 12
# In the order in which they are shown. A flag that is not named here stands under "Other inputs".
_GROUPS = {
    "The weld and its undercut": """
        thickness depth joint radius length width flank_angle cap_height leg_length
        attachment_thickness toe_radius""",
    "What the weld must meet": """
        code detail_category required_fat required_life required_repeats curve allowed_damage
        load_factor resistance_factor design_fatigue_factor thickness_exponent basis""",
    "The stress": """
        stress_range cycles spectrum history load_scale loading bending_share stress_ratio
        membrane_stress bending_stress secondary_stress secondary_bending_stress peak_stress
        strain_ratio""",
    "Misalignment": "offset angular_misalignment span misalignment_factor covered_misalignment",
    "The scope of the fatigue check": "environment temperature treatment max_depth",
    "Inputs that some welding codes need": """
        stress_direction member stress_sign side seam accumulated_length weld_length
        clear_distance""",
    "Details of a local undercut and its weld": """
        left_width left_length cap_width root_height root_width root_toe_radius root_flank_angle""",
    "The steel": """
        material yield_strength tensile_strength elastic_modulus hardness ctod fracture_toughness
        charpy_energy hardening_exponent base_yield_strength base_hardening_exponent base_ctod""",
    "The steel's threshold for crack growth": """
        grain_size plain_fatigue_limit reference_stress_ratio long_crack_threshold
        threshold_slope""",
    "The steel's cyclic plasticity and strain-life curve": """
        cyclic_strength_coefficient cyclic_hardening_exponent cyclic_yield_strength
        isotropic_saturation isotropic_rate kinematic_modulus_1 kinematic_rate_1
        kinematic_modulus_2 kinematic_rate_2 fatigue_strength_coefficient fatigue_strength_exponent
        fatigue_ductility_coefficient fatigue_ductility_exponent""",
    "The model": """
        initial_crack final_crack method growth_law growth_coefficient growth_exponent plasticity
        averaging_distance length_cap""",
    "The training": "inputs target transform kernel keep_outliers seed",
    "Reading a file": "column ignore sheet encoding decimal series",
    "Running and output": "output json plot vtu exact quick max_solves jobs scheduler help",
}
# These come first, for commands in which a flag means something else than above.
_OWN_GROUPS = {
    "scan": {"The scan": "unit spacing point_spacing joint"},
    "flaw": {
        "The plate and its flaw": """
            thickness diameter flaw_type depth half_length ligament second_half_length
            second_depth spacing aspect_ratio"""
    },
}


class GroupedCommand(TyperCommand):
    """A command whose help lists its flags by subject, if it has many."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        flags = {p.name: p for p in self.get_params(ctx) if p.param_type_name == "option"}
        if len(flags) <= _FEW:
            super().format_options(ctx, formatter)
            return
        sections = {"Arguments": [p for p in self.params if p.param_type_name == "argument"]}
        for title, names in [*_OWN_GROUPS.get(self.name or "", {}).items(), *_GROUPS.items()]:
            sections[title] = [flags.pop(name) for name in names.split() if name in flags]
        sections["Other inputs"] = list(flags.values())
        for title, parameters in sections.items():
            if records := [record for p in parameters if (record := p.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records)
