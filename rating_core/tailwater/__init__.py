"""Ways to make a station's tailwater curve: from a section downstream, or from its readings."""
