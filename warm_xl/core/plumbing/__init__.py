"""What the equations stand on: names, options, valid values, arrays, data files and the record of a working."""
