"""What can be wrong with input, and the sizes past which it is refused."""
