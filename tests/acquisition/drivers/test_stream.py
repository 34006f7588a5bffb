import os
import select
import socket
import sys
from dataclasses import replace

import pytest

from wake_uq.acquisition.drivers.byte_links import SerialLink, TcpLink
from wake_uq.acquisition.drivers.stream import StreamDriver
from wake_uq.acquisition.recording import RunFailed
from wake_uq.errors import InputError

CHANNELS = {"1/p_top": [1, "kPa"], "1/p_bottom": [2, "Pa"]}
GOOD = b"1.25,12.3456\r\n"


class Scanner:
    """Sends the next piece of its script, or hangs up at None, whenever the driver reads during a run."""

    def __init__(self):
        self.script, self.playing = [], False

    def answer(self, read):
        if not (self.playing and self.script):
            return read()
        piece, arrived = self.script.pop(0), b""
        self.hang_up() if piece is None else self.send(piece)
        for _ in range(1000):
            arrived += read()
            if piece and len(arrived) >= len(piece):
                return arrived
        raise AssertionError("the link delivered nothing")

    def expect(self, content):
        received = b""
        while len(received) < len(content) and (more := self.received()):
            received += more
        assert received == content


class TcpScanner(Scanner):
    def __init__(self, folder):
        super().__init__()
        self.server = socket.create_server(("127.0.0.1", 0))
        self.keys = {"host": "127.0.0.1", "port": self.server.getsockname()[1]}
        self.client = socket.socket()

    def _latest_client(self):
        while select.select([self.server], [], [], 0)[0]:
            self.client.close()
            self.client = self.server.accept()[0]
        return self.client

    def send(self, content):
        self._latest_client().sendall(content)

    def received(self):
        return self._latest_client().recv(100)

    def hang_up(self):
        self._latest_client().close()

    def close(self):
        self.hang_up()
        self.server.close()


class SerialScanner(Scanner):
    def __init__(self, folder):
        super().__init__()
        self.path = folder / "port"
        self.keys = {"serial_port": str(self.path)}
        self._plug_in()

    def _plug_in(self):
        self.ends = os.openpty()
        self.path.unlink(missing_ok=True)
        self.path.symlink_to(os.ttyname(self.ends[1]))

    def send(self, content):
        os.write(self.ends[0], content)

    def received(self):
        return os.read(self.ends[0], 100)

    def hang_up(self):
        old = self.ends
        self._plug_in()
        for end in old:
            os.close(end)

    def close(self):
        for end in self.ends:
            os.close(end)


@pytest.fixture(params=[TcpScanner, SerialScanner])
def scanner(request, tmp_path, monkeypatch, clock):
    if request.param is SerialScanner:
        pytest.importorskip("serial")
        pytest.importorskip("pty")
    link = SerialLink if request.param is SerialScanner else TcpLink
    scanner, started, read = request.param(tmp_path), StreamDriver._started, link.read

    def start_then_play(driver, settling):
        scanner.playing = False
        flushed = started(driver, settling)
        scanner.playing = True
        return flushed

    def read_in_step(self):
        clock.sleep(0.02)
        return scanner.answer(lambda: read(self))

    monkeypatch.setattr(StreamDriver, "_started", start_then_play)
    monkeypatch.setattr(link, "read", read_in_step)
    yield scanner
    scanner.close()


@pytest.fixture
def streaming(driver, scanner):
    return lambda **keys: driver(**{"kind": "stream", "channels": CHANNELS, "timeout": "0.3 s"} | scanner.keys | keys)


def assert_good(run):
    assert set(run.columns["1/p_top"]) == {1250.0} and set(run.columns["1/p_bottom"]) == {12.3456}
    assert len(run.time) == len(run.columns["1/p_top"]) > 1


def test_stale_lines_and_the_first_partial_line_are_dropped(streaming, scanner, order):
    scanner.script = [b"5,77\r\n", b"# status\r\n", *[b"1.25,12.3", b"456\r", b"\n"] * 300]
    with streaming(ignore=["#"]) as link:
        scanner.send(b"9.0,9.0\r\n" * 200 + b"9.")
        assert_good(link.record(order))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ([b"1.25,12.3"], "middle of a line"),
        ([], "no line of data"),
        ([b"1.25,\xff\x0012\r\n"], "not a number"),
        ([b"1.25,nan\r\n"], "not a number"),
        ([b"1.25\r\n"], "1 fields where 2"),
        ([b"1.25,12.3" + GOOD], "3 fields where 2"),
        ([b"1.25,-9999\r\n"], "overload"),
        ([b"7" * 300], "more than 200 characters"),
        ([b"1.25,12.3", None], "was lost"),
    ],
)
def test_a_fault_fails_the_run_and_the_next_run_is_whole(streaming, scanner, order, fault, cause):
    with streaming(overload=[-9999], longest_line=200) as link:
        scanner.script = [GOOD, GOOD, *fault]
        with pytest.raises(RunFailed, match=cause):
            link.record(replace(order, seconds=5))
        scanner.script = [b"456\r\n", *[GOOD] * 300]
        assert_good(link.record(order))


def test_a_link_dropped_between_runs_costs_no_run(streaming, scanner, order):
    scanner.script = [GOOD] * 300
    with streaming() as link:
        scanner.hang_up()
        assert_good(link.record(order))


def test_commands_and_decimal_commas(streaming, scanner, order):
    scanner.script = [b"1,25; 12,3456; 12:00:01;\n"] * 300
    with streaming(decimal=",", fields=3, start=["SCAN"], stop=["STOP"]) as link:
        assert_good(link.record(order))
        scanner.expect(b"SCAN\r\nSTOP\r\n")


def test_a_port_that_is_not_there_is_a_wrong_setting(driver, tmp_path):
    pytest.importorskip("serial")
    absent = driver(kind="stream", serial_port=str(tmp_path / "port"), channels=CHANNELS)
    with pytest.raises(InputError, match="cannot be opened"), absent:
        pass


def test_a_missing_extra_is_named(driver, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "serial", None)
    with pytest.raises(InputError, match=r"wake-uq\[serial\]"):
        driver(kind="stream", serial_port=str(tmp_path / "port"), channels=CHANNELS)
