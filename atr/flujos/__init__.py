"""The parts of the flowcharts, and of the messages, that several processes share."""
