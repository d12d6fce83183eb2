meshmotion_LTLIBRARIES =
