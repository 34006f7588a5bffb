import json
import locale
import sys
from dataclasses import replace

import numpy as np
import pytest

from wake_uq.acquisition.drivers.visa_link import VisaLink
from wake_uq.acquisition.recording import RunFailed
from wake_uq.errors import InputError

pytest.importorskip("pyvisa_sim")

REPLIES = {
    "*IDN?": "Simulated,Scanner,7,1.0",
    "READ?": "+1.25000E+00,-2.50000E-01,OK",
    "ONE?": "12.3456",
    "OVER?": "+9.90000000E+37",
    "NAN?": "9.91E37",
    "COMMA?": "12,3456",
    "NOISE?": "1_2",
    "GOOD?": '+0,"No error"',
    "BAD?": '-113,"Undefined header"',
    "*OPC?": "1",
    "BUSY?": "0",
}


@pytest.fixture
def address(tmp_path, monkeypatch, clock):
    monkeypatch.setattr("pyvisa_sim.sessions.session.time", clock)
    dialogues = [{"q": q, "r": r} for q, r in REPLIES.items()] + [{"q": q} for q in ("*RST", "MOVE 30", "SILENT?")]
    device = {"eom": {"ASRL INSTR": {"q": "\n", "r": "\n"}}, "dialogues": dialogues}
    bench = {"spec": "1.0", "devices": {"scanner": device}, "resources": {"ASRL1::INSTR": {"device": "scanner"}}}
    (tmp_path / "bench.yaml").write_text(json.dumps(bench))
    return {"resource": "ASRL1::INSTR", "simulation": "bench.yaml", "timeout": "0.2 s"}


@pytest.fixture
def visa(driver, address):
    def make(source="ONE?", **keys):
        return driver(**{"kind": "visa", "interval": "5 ms", "channels": {"1/p_top": [source, "Pa"]}} | address | keys)

    return make


@pytest.fixture
def written(monkeypatch):
    commands, write = [], VisaLink.write
    monkeypatch.setattr(VisaLink, "write", lambda link, command: (commands.append(command), write(link, command)))
    return commands


def test_fields_and_own_queries_come_in_si_with_the_identity(visa, order, written):
    channels = {
        "1/p_top": [1, "kPa"],
        "carriage_speed": {"source": 2, "unit": "m/s", "scale": -4, "offset": 0.5},
        "temperature": ["ONE?", "degC"],
    }
    with visa(query="READ?", fields=3, setup=["*RST", "*OPC?"], error_query="GOOD?", channels=channels) as scanner:
        run = scanner.record(replace(order, seconds=0.2))
    assert {name: set(values) for name, values in run.columns.items()} == {
        "1/p_top": {1250.0},
        "carriage_speed": {1.5},
        "temperature": {12.3456},
    }
    assert len(run.time) > 1 and np.all(np.diff(run.time) > 0)
    assert run.instruments == ["Simulated,Scanner,7,1.0 at ASRL1::INSTR"] and run.simulated
    assert written == ["*RST"]


def test_a_german_locale_changes_no_number(visa, order, monkeypatch):
    german = locale.localeconv() | {"decimal_point": ",", "thousands_sep": "."}
    monkeypatch.setattr(locale, "localeconv", lambda: german)
    assert locale.atof("12.3456") == 123456
    with visa() as scanner:
        assert scanner.record(order).columns["1/p_top"][0] == 12.3456


@pytest.mark.parametrize(
    ("query", "cause"),
    [("OVER?", "overload"), ("NAN?", "overload"), ("COMMA?", "not a number"), ("NOISE?", "not a number"),
     ("SILENT?", "did not answer")],
)  # fmt: skip
def test_a_bad_reply_fails_the_run(visa, order, query, cause):
    with visa(query) as scanner, pytest.raises(RunFailed, match=cause):
        scanner.record(order)


@pytest.mark.parametrize(
    ("status", "cause"),
    [("success", "no whole reply"), ("error_timeout", "TMO"), ("error_connection_lost", "CONN_LOST")],
)
def test_a_reply_that_breaks_off_fails_the_run_and_the_next_is_whole(visa, order, monkeypatch, status, cause):
    from pyvisa import VisaIOError
    from pyvisa.constants import StatusCode
    from pyvisa_sim import SimVisaLibrary

    read = SimVisaLibrary.read

    def break_off(library, session, count):
        fragment = read(library, session, 4)[0]
        assert fragment == b"12.3"
        if StatusCode[status] < 0:
            raise VisaIOError(StatusCode[status])
        return fragment, StatusCode[status]

    with visa() as scanner:
        with monkeypatch.context() as patch, pytest.raises(RunFailed, match=cause):
            patch.setattr(SimVisaLibrary, "read", break_off)
            scanner.record(order)
        run = scanner.record(order)
    assert set(run.columns["1/p_top"]) == {12.3456} and run.instruments[0].startswith("Simulated")


def test_a_late_reply_does_not_answer_the_next_run(visa, order, monkeypatch, written):
    def time_out(link, command):
        link.write("*OPC?")
        raise RunFailed("too late")

    with visa(setup=["*RST"]) as scanner:
        with monkeypatch.context() as patch, pytest.raises(RunFailed):
            patch.setattr(VisaLink, "query", time_out)
            scanner.record(order)
        run = scanner.record(order)
    assert set(run.columns["1/p_top"]) == {12.3456} and run.instruments[0].startswith("Simulated")
    assert written.count("*RST") == 2


@pytest.mark.parametrize(
    ("keys", "cause"),
    [({"error_query": "BAD?"}, "Undefined header"), ({"read_termination": "\r"}, "termination"),
     ({"resource": "ASRL9::INSTR"}, "ASRL9"), ({"source": 1}, "no `query`"), ({"simulation": "no.yaml"}, "no file")],
)  # fmt: skip
def test_wrong_settings_show_before_the_first_run(visa, keys, cause):
    with pytest.raises(InputError, match=cause), visa(**keys):
        pass


def test_a_missing_extra_is_named(visa, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvisa", None)
    with pytest.raises(InputError, match=r"wake-uq\[visa\]"):
        visa()


def test_a_command_positions_and_the_operator_does_the_rest(visa, address, order, operator, written):
    with visa(position=address | {"command": "MOVE {theta}", "done": "*OPC?"}) as scanner:
        scanner.position(replace(order, setting=order.setting | {"radius": 0.04}))
        scanner.position(replace(order, kind="zero", setting={}))
        with pytest.raises(InputError, match='does not set "theta"'):
            scanner.position(replace(order, setting={"y": 0.1}))
    assert written == ["MOVE 30"] and operator.confirmed == ["Set radius to 40 mm."]


def test_a_move_that_never_ends_fails_the_run(visa, address, order):
    position = address | {"command": "MOVE {theta}", "done": "BUSY?", "travel_time": "0.05 s"}
    with visa(position=position) as scanner, pytest.raises(RunFailed, match="did not end"):
        scanner.position(order)


@pytest.mark.parametrize("command", ["GO {speed}", "MOVE {theta:.2f}", "MOVE {theta} {y.real}", "MOVE"])
def test_a_command_takes_only_the_names_of_positions(visa, address, command):
    with pytest.raises(InputError, match=r"\[driver.position\].*braces"):
        visa(position=address | {"command": command})


def test_real_readings_refuse_a_simulated_controller(driver, address):
    with pytest.raises(InputError, match="simulated controller"):
        driver(kind="typed", channels={"1/p_top": "Pa"}, position=address | {"command": "MOVE {theta}"})
