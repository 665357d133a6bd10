"""Tools for those who study the problem or write plug-ins. None of them is part of a solve."""
