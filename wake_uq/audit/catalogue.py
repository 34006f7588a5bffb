"""Which rules each kind of study gets, by topic, in the order of the report."""

from wake_uq.audit.rules import budget, calibration, flow, layout, piv, probe, records, rig, timing, transducers

SURVEY_RULES = {
    "Probe": [
        probe.probe_reynolds,
        probe.hole_reynolds,
        probe.hole_ratio,
        probe.probe_size,
        probe.side_hole_angle,
    ],
    "Transducers": [transducers.transducer_age, transducers.transducer_range, transducers.zero_drift],
    "Calibration": [
        calibration.probe_calibrated,
        calibration.calibration_range,
        calibration.calibration_step,
        calibration.calibration_speed,
        calibration.calibration_repeats,
        calibration.zero_shift,
        calibration.hole_alignment,
        rig.calibration_submergence,
        rig.same_rake,
    ],
    "Positions": [rig.traverse_extent, rig.wall_clearance, layout.angular_spacing, layout.disc_coverage],
    "Runs": [timing.sampling_time, timing.long_samples, timing.waiting_time, timing.carriage_speed],
    "Readings": [
        flow.flow_angle,
        flow.thirteen_hole_angle,
        flow.axial_agreement,
        flow.net_head_agreement,
        flow.repeat_agreement,
        flow.flagged_readings,
    ],
    "Uncertainty": [
        budget.bias_elements,
        budget.pressure_chain,
        budget.shear_bias,
        budget.precision,
        budget.coverage_factor,
    ],
    "Records": [records.reduction, records.report_content, records.store_checksums, records.run_checks],
}

PIV_RULES = {
    "Recording": [piv.piv_displacement, piv.piv_maps, timing.waiting_time, layout.disc_coverage],
    "Vectors": [piv.spurious_vectors, piv.overlap_agreement],
    "Uncertainty": [piv.bias_elements, piv.stress_bias, piv.piv_repeats, budget.coverage_factor],
    "Records": [records.reduction, records.store_checksums, records.run_checks],
}

RULE_NAMES = {rule.name for topics in (SURVEY_RULES, PIV_RULES) for rules in topics.values() for rule in rules}
