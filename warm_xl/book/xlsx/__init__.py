"""An .xlsx file as its parts, so that one can be changed and all the others copied byte for byte."""
