libpanta_a_SOURCES +=
