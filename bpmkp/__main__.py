"""`python -m bpmkp`."""
