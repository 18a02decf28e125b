"""An invented distributor, built by running messages through the real code. The tests and the benchmark share it."""
