libpanta_a_SOURCES += \
  core/output/checkpoint/archive.c \
  core/output/checkpoint/checkpoint.c \
  core/output/checkpoint/order.c \
  core/output/checkpoint/transfer.c \
  core/output/files/folder.c \
  core/output/files/frames.c \
  core/output/files/number.c \
  core/output/files/series.c \
  core/output/files/vtu.c \
  core/output/report/html.c \
  core/output/report/picture.c \
  core/output/report/plot.c \
  core/output/report/report.c \
  core/output/report/view.c \
  core/output/results.c \
  core/output/sampling/cut.c \
  core/output/sampling/fields.c \
  core/output/sampling/monitors.c \
  core/output/sampling/norms.c \
  core/output/sampling/reference.c \
  core/output/sampling/sample.c \
  core/output/sampling/solution.c \
  core/output/schedule.c \
  core/output/study.c \
  core/output/summary.c
