/* Numbers as text, several times faster than printf. */
#ifndef PANTA_OUTPUT_FILES_NUMBER_H
#define PANTA_OUTPUT_FILES_NUMBER_H

enum { PANTA_NUMBER_SIZE = 32 };

/* Writes `value` in the layout of "%.17g", so that it reads back exactly, into PANTA_NUMBER_SIZE
 * bytes. Returns the end of the text, where it has put a zero. Thread-safe. */
char *panta_number_format(char *text, double value);

/* The same with the fewest digits, from 15 up, that read back exactly. Slow; returns `text`. */
char *panta_number_format_short(char *text, double value);

#endif
