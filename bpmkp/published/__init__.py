"""The methods of the papers, and the masters and packing stages that only they use."""
