"""The packing check of Lalonde, Côté and Gendron, §4, and the models behind its stages."""
