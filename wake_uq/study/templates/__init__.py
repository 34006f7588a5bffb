"""The study files that `wake-uq init` starts from."""
