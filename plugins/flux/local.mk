flux_LTLIBRARIES = plugins/flux/hll.la plugins/flux/rusanov.la
