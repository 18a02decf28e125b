"""The pages. A view makes one call to the domain and holds no rules."""
