/* Core functions return a status and leave the message in a panta_error; only main exits. */
#ifndef PANTA_BASE_ERROR_H
#define PANTA_BASE_ERROR_H

/* The values are the command's exit statuses. */
typedef enum panta_status {
  PANTA_OK = 0,
  PANTA_BAD_INPUT = 2,
  PANTA_FAILED = 3,
  PANTA_CANNOT_WRITE = 4,
  PANTA_STOPPED = 5
} panta_status;

typedef struct panta_error {
  char message[2048];
} panta_error;

void panta_error_set(panta_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Puts context, such as a file name, before the message. */
void panta_error_prefix(panta_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#define PANTA_FAIL(error, status, ...) (panta_error_set((error), __VA_ARGS__), (status))

#define PANTA_REQUIRE(condition, error, status, ...)                                               \
  do {                                                                                             \
    if (!(condition))                                                                              \
      return PANTA_FAIL(error, status, __VA_ARGS__);                                               \
  } while (0)

#define PANTA_TRY(call)                                                                            \
  do {                                                                                             \
    const panta_status tried_ = (call);                                                            \
    if (tried_ != PANTA_OK)                                                                        \
      return tried_;                                                                               \
  } while (0)

#endif
