casesdir = $(pkgdatadir)/cases
dist_cases_DATA =
