"""What all processes share: the unit of work, the flowcharts' common parts, and the one door for changes."""
