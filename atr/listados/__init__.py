"""Read-only queries behind the pages. None of them grows with the finished history."""
