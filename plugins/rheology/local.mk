rheology_LTLIBRARIES = \
  plugins/rheology/herschel_bulkley.la \
  plugins/rheology/power_law.la \
  plugins/rheology/sutherland.la
