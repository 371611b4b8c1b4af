"""What the algorithms of the Processing toolbox share. Each one itself is in `algorithms`."""
