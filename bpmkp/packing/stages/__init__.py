"""The stages of our own packer, one a file."""
