"""Files as people save them, read into raw tables of cells."""
