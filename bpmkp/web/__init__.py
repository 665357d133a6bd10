"""The page that `bpmkp serve` shows. It is a client of the library, and all of it is internal."""
