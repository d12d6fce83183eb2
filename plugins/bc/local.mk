bc_LTLIBRARIES = \
  plugins/bc/dirichlet.la \
  plugins/bc/farfield.la \
  plugins/bc/free_surface.la \
  plugins/bc/inflow.la \
  plugins/bc/outflow.la \
  plugins/bc/pressure.la \
  plugins/bc/reservoir.la \
  plugins/bc/slip.la \
  plugins/bc/wall.la
