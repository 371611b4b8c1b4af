"""Windows in which a station's data are typed or pasted, and saved."""
