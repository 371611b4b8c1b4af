"""Issue a rating, withdraw it, and compute it again."""
