rheology_LTLIBRARIES = \
  plugins/rheology/herschel_bulkley.la \
  plugins/rheology/johnson_cook.la \
  plugins/rheology/power_law.la \
  plugins/rheology/sutherland.la \
  plugins/rheology/von_mises.la
