"""What gaugings say of a rating: whether they depart from it, and how to correct it."""
