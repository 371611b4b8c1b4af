"""Set how a network looks and behaves in a project: symbols, forms, map tools and printing."""
