"""The UDFs behind warm-xl's own VBA wrappers, which turn each returned error code into an error value."""

from warm_xl.hosts.excel import udfs

globals().update(udfs.build(udfs.code_of))
