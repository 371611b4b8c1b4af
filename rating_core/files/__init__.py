"""Files as people save them, read into raw tables; and files written safely."""
