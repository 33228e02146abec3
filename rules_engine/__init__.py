"""A rules engine for public pension funding policies."""
