"""All the parameters of a processed surface. One that cannot be had is None, with a note."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, SolverError, log
from fewear.surface.filters import roughness
from fewear.surface.options import Options
from fewear.surface.parameters.correlation import CUT, Correlation, autocorrelation
from fewear.surface.parameters.heights import height_parameters, mean_height
from fewear.surface.parameters.material import MaterialCurve
from fewear.surface.parameters.normality import normality
from fewear.surface.parameters.procedure import thesis_report
from fewear.surface.parameters.profile import profile_parameters, split
from fewear.surface.parameters.spectrum import lay_direction
from fewear.surface.topography import Topography

_ISOTROPIC, _FEW_POINTS = 0.6, 100
_REASONS = {
    "Sal Pal Ral": f"the autocorrelation does not fall to {CUT} within half the scan",
    "Str RSm2 scans_for_Sa scans_for_Vm profiles_for_RSm2": (
        f"needs a whole element across the lay, and the autocorrelation along it to fall to {CUT} within "
        "half the scan; scan further, or remove form or waviness"
    ),
    "PSm Pc RSm Rc RSm1 RSm2_plain profiles_for_RSm1 profiles_for_Sa": "there is no whole profile element",
    "RSm2_waviness": "the cut-off does not suit the scan, or the waviness along the lay has no whole element",
    "Sa_from_Sq_Sku": "the heights are too far from normal",
}


@dataclass(frozen=True, eq=False)
class Measurement:
    facts: dict[str, Any]
    curve: MaterialCurve
    correlation: Correlation | None
    """None for a flat surface."""
    core_curve: MaterialCurve
    """That of the Rk family, which may have had another filter."""


def measurement(topography: Topography, options: Options, wavy: Topography | None = None) -> Measurement:
    """With `wavy`, the surface before its L-filter, the Rk family is taken after the robust filter."""
    if not topography.is_profile and (options.iso4287 or options.sections or options.filtered):
        raise InputError("iso4287, sections and filtered apply to profiles, and this is a map")
    known = height_parameters(topography)
    correlation = autocorrelation(topography) if known["Sq"] > 0 else None
    known |= _spatial(topography, correlation)
    parameters, curve = (
        _profile(topography, known, options) if topography.is_profile else _map(topography, known)
    )
    core_curve, notes = _core_curve(wavy, options, curve)
    prefix = "S" if not topography.is_profile else "R" if "Ra" in parameters else "P"
    if core_curve is not curve:
        parameters |= {prefix + name: value for name, value in core_curve.core().items()}
    level = curve.level(options.vm_level, known["Sq"])
    volume = "Vm" if prefix == "S" else f"{prefix}vm"
    parameters |= {volume: curve.material_volume(level), f"{volume}_level": level}
    ratios = np.linspace(0, 1, 101)
    facts: dict[str, Any] = {"parameters": parameters, "normality": None}
    if correlation:
        facts["normality"] = normality(known["Ssk"], known["Sku"], len(curve.rising), correlation)
    if options.thesis:
        gamma, aims = level / (known["Sq"] or math.nan), (options.error, options.confidence)
        facts["thesis"] = thesis_report(topography, known, gamma, *aims) if correlation else None
    facts["material_ratio_curve"] = {
        "ratio": ratios.round(2).tolist(),
        "height": core_curve.height(ratios).tolist(),
    }
    facts["notes"] = notes + _explain_gaps(facts, flat=correlation is None) + _cautions(facts)
    return Measurement(facts, curve, correlation, core_curve)


def _core_curve(
    wavy: Topography | None, options: Options, linear: MaterialCurve
) -> tuple[MaterialCurve, list[str]]:
    """A linear mean line sinks into each groove. That raises false shoulders, and widens a plateau's core."""
    if wavy is None or options.l_filter is None:
        return linear, []
    subject = f"the {'R' if wavy.is_profile else 'S'}k family and the material ratio curve"
    try:
        rough = roughness(wavy, options.l_filter, robust=True)
    except SolverError:
        log.warning(note := f"the robust filter did not converge, so {subject} are from the linear one")
        return linear, [note]
    heights = _evaluated(rough.heights[0], rough.spacing[0], options)[0] if wavy.is_profile else rough.heights
    curve = MaterialCurve(heights, 0.0 if wavy.is_profile else mean_height(heights))
    return curve, [f"{subject} are from the robust Gaussian filter"]


def _evaluated(z: Floats, step: float, options: Options) -> tuple[Floats, list[Floats]]:
    """The part of a profile that is measured, and its sections."""
    sections = split(z, options.sections, options.l_filter and options.l_filter / step, options.iso4287)
    return np.concatenate(sections) if options.iso4287 else z, sections


def _spatial(topography: Topography, correlation: Correlation | None) -> dict[str, float]:
    if correlation is None:
        return dict.fromkeys(("Ssk", "Sku", "Sal", "Str", "Std"), math.nan)
    shortest, longest = correlation.extremes
    if topography.is_profile:
        return {"Sal": shortest}
    ratio = shortest / longest if longest < math.inf else math.nan
    return {"Sal": shortest, "Str": ratio, "Std": lay_direction(topography, correlation)}


def _map(topography: Topography, known: dict[str, float]) -> tuple[dict[str, float], MaterialCurve]:
    curve = MaterialCurve(
        topography.heights, mean_height(topography.heights) if known["Sq"] else _any(topography)
    )
    return known | {f"S{name}": value for name, value in curve.core().items()} | curve.volumes(), curve


def _any(topography: Topography) -> float:
    """The one height of a flat surface, free of the rounding in a mean."""
    return float(np.nanmax(topography.heights))


def _profile(
    topography: Topography, known: dict[str, float], options: Options
) -> tuple[dict[str, float], MaterialCurve]:
    """A roughness profile is measured from the filter's mean line, a primary one from its own mean."""
    rough, step = options.filtered or options.l_filter is not None, topography.spacing[0]
    z = topography.heights[0]
    if not rough:
        z = z - (mean_height(z) if known["Sq"] else _any(topography))
    z, sections = _evaluated(z, step, options)
    values = profile_parameters(z, sections, step, options.iso4287)
    curve = MaterialCurve(z, 0.0)
    values |= {"al": known["Sal"], **curve.core()}
    named = {"PR"[rough] + name: value for name, value in values.items()}
    return named | {"sections": len(sections)}, curve


def _explain_gaps(facts: dict[str, Any], flat: bool) -> list[str]:
    """Put None for each value that is not finite, and say why."""
    gaps: dict[str, list[str]] = {}
    for table in (facts["parameters"], facts.get("thesis") or {}):
        for name in [name for name, value in table.items() if not math.isfinite(value)]:
            table[name] = None
            reasons = (reason for names, reason in _REASONS.items() if name in names.split())
            reason = "the surface is flat" if flat else next(reasons, "the scan has too few points for it")
            gaps.setdefault(reason, []).append(name)
    return [f"no {', '.join(names)}: {reason}" for reason, names in gaps.items()]


def _cautions(facts: dict[str, Any]) -> list[str]:
    notes = []
    if (facts["parameters"].get("Str") or 0) > _ISOTROPIC:
        notes.append("the texture is nearly isotropic, so the direction Std means little")
    if (test := facts["normality"]) and test["normal"] and test["independent_points"] < _FEW_POINTS:
        notes.append("the scan holds too few independent points for the check of normality to tell much")
    if facts.get("thesis") and not facts["normality"]["normal"]:
        notes.append("the thesis's formulas assume normal heights, and these are not")
    return notes
