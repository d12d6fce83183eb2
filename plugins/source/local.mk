source_LTLIBRARIES = \
  plugins/source/damping.la \
  plugins/source/force.la \
  plugins/source/heat.la \
  plugins/source/mass.la \
  plugins/source/scalar.la \
  plugins/source/sponge.la
