"""The catalogue as xlwings UDFs, for Excel on Windows. This is the module to name in xlwings's "UDF Modules".

pywin32 cannot return a chosen error value. So here a failure is Null, for which Excel shows #VALUE!. The wrappers
that warm-xl writes call `coded` instead, and get the exact error.
"""

from warm_xl.hosts.excel.udfs import build as _build

globals().update(_build(lambda error: None))
