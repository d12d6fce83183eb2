eos_LTLIBRARIES = \
  plugins/eos/ideal.la \
  plugins/eos/liquid.la \
  plugins/eos/mie_gruneisen.la \
  plugins/eos/stiffened.la
