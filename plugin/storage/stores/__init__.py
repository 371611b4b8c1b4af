"""Write to the user's tables whole or not at all, and keep a journal that can take it back."""
