"""What two or more electricity processes share."""
