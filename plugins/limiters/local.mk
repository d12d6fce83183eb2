limiter_LTLIBRARIES =
