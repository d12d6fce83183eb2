libpanta_a_SOURCES += \
  core/model/elastic.c \
  core/model/layout.c \
  core/model/plastic.c \
  core/model/point.c
