"""What is read off a state or a run: summaries, scars, probes, closed forms and warnings."""
