"""Read layers, write to them in one transaction, and keep the journal."""
