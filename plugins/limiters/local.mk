limiter_LTLIBRARIES = \
  plugins/limiters/eno.la \
  plugins/limiters/mc.la \
  plugins/limiters/minmod.la \
  plugins/limiters/none.la
