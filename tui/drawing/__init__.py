"""The parts that every screen is drawn from: colours, lines, bars, plots, programs and tapes."""
