"""The pool's geometry, the crests' formulae, and the exact flow with its flags and its band."""
