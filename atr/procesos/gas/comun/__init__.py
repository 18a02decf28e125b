"""What several gas processes share."""
