"""An instance in integers: listed copy by copy, or by types."""
