"""Read files, as people save them, into raw tables of cells."""
