libpanta_a_SOURCES += \
  core/output/archive.c \
  core/output/checkpoint.c \
  core/output/cut.c \
  core/output/fields.c \
  core/output/folder.c \
  core/output/frames.c \
  core/output/html.c \
  core/output/monitors.c \
  core/output/norms.c \
  core/output/number.c \
  core/output/order.c \
  core/output/picture.c \
  core/output/plot.c \
  core/output/reference.c \
  core/output/report.c \
  core/output/results.c \
  core/output/sample.c \
  core/output/schedule.c \
  core/output/series.c \
  core/output/solution.c \
  core/output/study.c \
  core/output/summary.c \
  core/output/transfer.c \
  core/output/view.c \
  core/output/vtu.c
