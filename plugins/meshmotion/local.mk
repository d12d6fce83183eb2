meshmotion_LTLIBRARIES = \
  plugins/meshmotion/lagrangian.la \
  plugins/meshmotion/laplace.la \
  plugins/meshmotion/prescribed.la \
  plugins/meshmotion/smoothed.la
