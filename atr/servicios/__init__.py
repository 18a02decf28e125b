"""What drives a request from outside: a message arrives, staff act, time passes. The only doors for a change."""
