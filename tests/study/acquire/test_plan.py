from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from tests.tank_campaigns import record, stored, write_campaign
from wake_uq.errors import InputError
from wake_uq.study.acquire.campaign import Campaign, plan_lines


def planned(folder, *keys, **options):
    """The calibration's orders and the survey's."""
    return Campaign.read(write_campaign(folder, *keys, **options)).stages([])


def angles(orders):
    return [round(np.degrees(order.setting["theta"])) for order in orders if order.kind == "survey"]


def test_each_pass_visits_every_angle_in_a_spread_out_order(tmp_path):
    passes = np.reshape(angles(planned(tmp_path)[1]), (3, 12))
    assert (np.sort(passes) == np.arange(0, 360, 30)).all()
    assert len({tuple(one) for one in passes}) == 3
    assert min(abs((b - a + 180) % 360 - 180) for one in passes for a, b in pairwise(one)) > 30


def test_zeros_enclose_the_runs(tmp_path):
    sweep, survey = planned(tmp_path, "zero_every = 5")
    assert "".join(order.kind[0] for order in sweep) == "zccccczccccczccccz"
    assert "".join(order.kind[0] for order in survey) == "sssssz" * 7 + "sz"
    assert all(order.kind == "survey" for order in planned(tmp_path, "zero_every = 0")[1])


def test_chosen_points_get_one_long_sample(tmp_path):
    survey = planned(tmp_path, 'sampling_time = "6 s"\nlong_at = [{ theta = "360 deg" }, { theta = "-90 deg" }]')[1]
    assert sorted(angles([order for order in survey if order.seconds == 30])) == [0, 270]
    assert {order.seconds for order in survey} == {6, 30}


def test_tank_hours_and_nothing_is_written(tmp_path):
    keys = 'sampling_time = "10 s"\nsettling_time = "5 s"\nwaiting_time = "9 min"\nhandling_time = "165 s"'
    path = write_campaign(tmp_path, keys + "\nzero_every = 0", sweep='pattern = "cross"\nwaiting_time = "3 min"')
    # 36 runs of 12 minutes and 14 of 6.
    assert list(plan_lines(path))[-1] == "Still planned: 14 calibration runs, 36 survey runs; about 8.6 tank hours."
    assert list(tmp_path.iterdir()) == [path]


def test_the_plan_says_what_a_target_may_add(tmp_path):
    path = write_campaign(tmp_path, "max_added_runs = 5", target="point_target = 0.01")
    assert "may add up to 5 survey runs; about 1.0 tank hours" in list(plan_lines(path))[-1]


def test_a_whole_turn_is_one_setting(tmp_path):
    places = 'angles = { from = "0 deg", to = "360 deg", step = "90 deg" }'
    assert sorted(angles(planned(tmp_path, "repeats = 1", places=places)[1])) == [0, 90, 180, 270]


def test_a_grid_and_a_list_of_points(tmp_path):
    grid = planned(tmp_path, "repeats = 1", places='y = ["0 mm", "1 in"]\nz = "50 mm"')[1]
    assert sorted(order.places["1"]["y"] for order in grid if order.places) == approx([0, 0.0254])
    labels = planned(tmp_path, "repeats = 2", places='points = [{ point = "A" }, { point = "B" }]')[1]
    assert sorted(order.setting["point"] for order in labels if order.setting) == list("AABB")


def test_an_arm_turns_its_probe(tmp_path):
    path = write_campaign(tmp_path, places='angles = "270 deg"')
    path.write_text(path.read_text().replace('"70 mm"', '"70 mm"\nangle = "180 deg"'))
    assert Campaign.read(path).plan.survey[0].places["1"] == approx({"radius": 0.07, "theta": np.pi / 2})


def test_a_sweep_alone(tmp_path):
    path = write_campaign(tmp_path, places="", sweep='pattern = "grid"')
    record(path)
    settings = [run.order.setting for run in stored(path, "calibration")]
    assert len(settings) == 7 * 7 + 1
    assert settings[24] == settings[-1] == {"pitch": 0, "yaw": 0}
    assert (tmp_path / "probe-1.csv").exists()
    assert "To record" not in record(path)


def test_more_repeats_in_the_study_add_only_the_difference(tmp_path):
    record(write_campaign(tmp_path, "repeats = 1"))
    assert "To record: 12 survey runs" in record(write_campaign(tmp_path, "repeats = 2"))


def test_a_store_keeps_to_one_speed(tmp_path):
    path = write_campaign(tmp_path, "repeats = 1")
    record(path)
    path.write_text(path.read_text().replace("2 m/s", "1.5 m/s"))
    with pytest.raises(InputError, match=r"made at 2 m/s, but the plan is for 1\.5 m/s"):
        record(path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keys": 'long_at = [{ theta = "5 deg" }]'}, "long_at names a setting that is not in the plan"),
        ({"keys": 'y = "0 mm"\nz = "0 mm"'}, "only one of"),
        ({"keys": "repeats = 0"}, "repeats"),
        ({"keys": "sampling_time = 10"}, "sampling_time"),
        ({"places": 'y = "0 mm"'}, "both y and z"),
        ({"places": 'angles = { from = "0 deg", to = "90 deg", step = "0 deg" }'}, "too small"),
        ({"radii": (70, 70)}, "two probes are in one place"),
        ({"method": "omni"}, 'a "cross" cannot calibrate'),
        ({"driver": "sead = 2"}, "sead"),
        ({"driver": 'kind = "vrtual"'}, "virtual"),
    ],
)
def test_a_bad_plan_is_refused_before_a_store_is_made(tmp_path, options, message):
    path = write_campaign(tmp_path, **options)
    with pytest.raises(InputError, match=message) as refusal:
        record(path)
    assert str(path) in str(refusal.value)
    assert list(tmp_path.iterdir()) == [path]


def test_only_a_five_hole_probe_is_swept(tmp_path):
    path = write_campaign(tmp_path)
    path.write_text(path.read_text().replace('method = "kh-kv"', 'instrument = "thirteen-hole"'))
    with pytest.raises(InputError, match="sweeps are planned for five-hole probes only"):
        record(path)


def test_simulated_and_measured_data_never_mix(tmp_path):
    path = write_campaign(tmp_path, "repeats = 1")
    record(path)
    path.write_text(path.read_text().replace("simulated = true", "simulated = false"))
    with pytest.raises(InputError, match="is simulated, but the study is not"):
        record(path)
    (tmp_path / "probe-1.csv").unlink()
    with pytest.raises(InputError, match="makes up its readings"):
        record(path)
    write_campaign(tmp_path, driver='kind = "typed"\nchannels = { "1/p_top" = "Pa" }')
    with pytest.raises(InputError, match="holds simulated runs"):
        record(path)
