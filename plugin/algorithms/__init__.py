"""The Processing provider. Algorithms declare their parameters here, and run in `work`."""
