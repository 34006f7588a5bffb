import pytest


def test_readings_are_asked_until_readable_then_shown_and_corrected(driver, operator, order):
    channels = {"1/p_top": "mmH2O", "1/p_bottom": "mmH2O", "temperature": "degF"}
    operator.answers = ["", "1O", "nan", "1,250", "3 m/s", "12,5", "40", "20 degC", "no", "2", "-2 mbar", "yes"]
    with driver(kind="typed", channels=channels) as manometer:
        manometer.position(order)
        run = manometer.record(order)
    values = {name: column.item() for name, column in run.columns.items()}
    assert values == pytest.approx({"1/p_top": 12.5 * 9.80665, "1/p_bottom": -200, "temperature": 20})
    assert operator.confirmed[0] == "Set theta to 30 deg." and not operator.answers
    assert "1. 1/p_top = 12.5 mmH2O" in operator.told[-1] and "68 degF" in operator.told[-1]


def test_an_inclined_tube_takes_the_number_on_its_scale(driver, operator, order):
    operator.answers = ["10 Pa", "100", "y"]
    with driver(kind="typed", channels={"1/p_top": {"unit": "Pa", "scale": 0.2, "offset": -5}}) as manometer:
        assert manometer.record(order).columns["1/p_top"] == pytest.approx([15])
