"""A serial port and a TCP connection behind one interface. Both raise OSError when the link is lost."""

import socket
from typing import Any, Protocol

# A read returns after this many seconds, with nothing if nothing came.
_TICK = 0.02
_CHUNK = 65536


class ByteLink(Protocol):
    def read(self) -> bytes: ...

    def write(self, content: bytes) -> None: ...

    def close(self) -> None: ...


class TcpLink:
    def __init__(self, host: str, port: int, timeout: float) -> None:
        self._socket = socket.create_connection((host, port), timeout)
        self._socket.settimeout(_TICK)

    def read(self) -> bytes:
        try:
            content = self._socket.recv(_CHUNK)
        except TimeoutError:
            return b""
        if not content:
            raise ConnectionError("the scanner closed the connection")
        return content

    def write(self, content: bytes) -> None:
        self._socket.sendall(content)

    def close(self) -> None:
        self._socket.close()


class SerialLink:
    def __init__(self, pyserial: Any, port: str, baud: int, framing: str, timeout: float) -> None:
        bits, parity, stop_bits = int(framing[0]), framing[1], int(framing[2])
        self._port = pyserial.Serial(
            port, baud, bits, parity, stop_bits, timeout=_TICK, write_timeout=timeout, exclusive=True
        )

    def read(self) -> bytes:
        return bytes(self._port.read(self._port.in_waiting or 1))

    def write(self, content: bytes) -> None:
        self._port.write(content)

    def close(self) -> None:
        self._port.close()
