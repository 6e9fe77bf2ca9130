"""Tables: `cells` come from bytes, `detectors` propose layouts, `decision` takes one, `readers` obey it."""
