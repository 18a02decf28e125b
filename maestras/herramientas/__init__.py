"""General tools. They know no table of Relevo's, and any layer may use them."""
