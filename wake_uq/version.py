"""The version of wake-uq."""

VERSION = "0.1.0"
