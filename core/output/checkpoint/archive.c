#include "output/checkpoint/archive.h"

#include "base/ranks.h"

#include <endian.h>
#include <errno.h>
#include <hdf5.h>
#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECKSUM "crc32"

static int64_t note(panta_archive *archive, int64_t result) {
  if (result < 0 && !archive->failed) {
    archive->failed = true;
    archive->cause = errno;
  }
  return result;
}

static void release(panta_archive *archive, hid_t id) {
  if (id >= 0)
    note(archive, H5Idec_ref(id));
}

static bool is_at_work(const panta_archive *archive) {
  return panta_is_root() && !archive->failed;
}

/* Gives all ranks the root's result, and its failure. */
static int64_t share(panta_archive *archive, int64_t result) {
  int64_t news[] = {result, archive->failed, archive->cause};
  panta_ranks_broadcast(news, sizeof news, 0);
  archive->failed = news[1] != 0;
  archive->cause = (int)news[2];
  return news[0];
}

static panta_archive begin_on_root(const char *path, bool creates) {
  /* After a full disk, the library's exit handler crashes on the file that it could not close. */
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  panta_archive archive = {0};
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS), creation = H5Pcreate(H5P_FILE_CREATE);
  /* The 1.8 format is the oldest whose metadata have checksums. */
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
#ifdef HAVE_H5PSET_FILE_LOCKING
  H5Pset_file_locking(access, false, true);
#else
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
  H5Pset_obj_track_times(creation, false);
  errno = 0;
  archive.file = note(&archive, creates ? H5Fcreate(path, H5F_ACC_TRUNC, creation, access)
                                        : H5Fopen(path, H5F_ACC_RDONLY, access));
  release(&archive, creation);
  release(&archive, access);
  return archive;
}

static panta_archive begin(const char *path, bool creates) {
  panta_archive archive =
      panta_is_root() ? begin_on_root(path, creates) : (panta_archive){.file = -1};
  share(&archive, 0);
  return archive;
}

panta_archive panta_archive_create(const char *path) {
  return begin(path, true);
}

panta_archive panta_archive_open(const char *path) {
  return begin(path, false);
}

void panta_archive_close(panta_archive *archive) {
  if (archive->file >= 0)
    note(archive, H5Fclose(archive->file));
  archive->file = -1;
  share(archive, 0);
}

static hid_t type_in_file(panta_item item) {
  return item == PANTA_ITEM_REAL    ? H5T_IEEE_F64LE
         : item == PANTA_ITEM_WHOLE ? H5T_STD_U64LE
                                    : H5T_STD_U8LE;
}

static hid_t type_in_memory(panta_item item) {
  return item == PANTA_ITEM_REAL    ? H5T_NATIVE_DOUBLE
         : item == PANTA_ITEM_WHOLE ? H5T_NATIVE_UINT64
                                    : H5T_NATIVE_UINT8;
}

static size_t bytes_of(panta_item item, size_t count) {
  return item == PANTA_ITEM_LETTER ? count : 8 * count;
}

/* Of the bytes as the file has them. */
static uint32_t add_to_checksum(uint32_t checksum, panta_item item, size_t count,
                                const char *values) {
  if (item == PANTA_ITEM_LETTER || BYTE_ORDER == LITTLE_ENDIAN)
    return libdeflate_crc32(checksum, values, bytes_of(item, count));
  for (size_t i = 0; i < count; i++) {
    uint64_t word = 0;
    memcpy(&word, values + 8 * i, 8);
    word = htole64(word);
    checksum = libdeflate_crc32(checksum, &word, 8);
  }
  return checksum;
}

/* The group of "group/array", or "." */
static const char *group_of(const char *name, char *group, size_t size) {
  const int length = (int)strcspn(name, "/");
  snprintf(group, size, "%.*s", length, name);
  return name[length] ? group : ".";
}

static bool has_group(panta_archive *archive, const char *group) {
  return strcmp(group, ".") == 0 || note(archive, H5Lexists(archive->file, group, H5P_DEFAULT)) > 0;
}

/* Without times in it, equal states give equal files. */
static hid_t timeless(hid_t property_class) {
  const hid_t properties = H5Pcreate(property_class);
  H5Pset_obj_track_times(properties, false);
  return properties;
}

static void make_group(panta_archive *archive, const char *name) {
  char text[64];
  const char *group = group_of(name, text, sizeof text);
  if (has_group(archive, group))
    return;
  const hid_t creation = timeless(H5P_GROUP_CREATE);
  release(archive,
          note(archive, H5Gcreate2(archive->file, group, H5P_DEFAULT, creation, H5P_DEFAULT)));
  release(archive, creation);
}

static void put_checksum(panta_archive *archive, hid_t array, uint32_t checksum) {
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute =
      H5Acreate2(array, CHECKSUM, H5T_STD_U32LE, space, H5P_DEFAULT, H5P_DEFAULT);
  note(archive, H5Awrite(attribute, H5T_NATIVE_UINT32, &checksum));
  release(archive, attribute);
  release(archive, space);
}

static void begin_array(panta_archive *archive, hid_t id, panta_item item) {
  archive->array.id = id;
  archive->array.item = item;
  archive->array.done = archive->array.checksum = 0;
}

static void move_piece(panta_archive *archive, size_t count, const void *from, void *to) {
  if (!is_at_work(archive) || count == 0)
    return;
  const hsize_t start = archive->array.done, length = count;
  const hid_t array = archive->array.id, type = type_in_memory(archive->array.item);
  const hid_t in_memory = H5Screate_simple(1, &length, NULL), in_file = H5Dget_space(array);
  note(archive, H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &start, NULL, &length, NULL));
  note(archive, to ? H5Dread(array, type, in_memory, in_file, H5P_DEFAULT, to)
                   : H5Dwrite(array, type, in_memory, in_file, H5P_DEFAULT, from));
  release(archive, in_file);
  release(archive, in_memory);
  archive->array.checksum =
      add_to_checksum(archive->array.checksum, archive->array.item, count, to ? to : from);
  archive->array.done += count;
}

void panta_archive_begin_put(panta_archive *archive, const char *name, panta_item item,
                             size_t count) {
  begin_array(archive, -1, item);
  if (!is_at_work(archive))
    return;
  make_group(archive, name);
  const hsize_t length = count;
  const hid_t space = H5Screate_simple(1, &length, NULL), creation = timeless(H5P_DATASET_CREATE);
  archive->array.id = note(archive, H5Dcreate2(archive->file, name, type_in_file(item), space,
                                               H5P_DEFAULT, creation, H5P_DEFAULT));
  release(archive, creation);
  release(archive, space);
}

void panta_archive_put_piece(panta_archive *archive, size_t count, const void *values) {
  move_piece(archive, count, values, NULL);
}

void panta_archive_end_put(panta_archive *archive) {
  if (is_at_work(archive))
    put_checksum(archive, archive->array.id, archive->array.checksum);
  release(archive, archive->array.id);
}

void panta_archive_put(panta_archive *archive, const char *name, panta_item item, size_t count,
                       const void *values) {
  panta_archive_begin_put(archive, name, item, count);
  panta_archive_put_piece(archive, count, values);
  panta_archive_end_put(archive);
}

static int64_t count_items(panta_archive *archive, const char *name) {
  char group[64];
  if (!is_at_work(archive) || !has_group(archive, group_of(name, group, sizeof group)) ||
      note(archive, H5Lexists(archive->file, name, H5P_DEFAULT)) <= 0)
    return -1;
  const hid_t array = H5Dopen2(archive->file, name, H5P_DEFAULT), space = H5Dget_space(array);
  const int64_t count = note(archive, H5Sget_simple_extent_npoints(space));
  release(archive, space);
  release(archive, array);
  return count;
}

int64_t panta_archive_count(panta_archive *archive, const char *name) {
  return share(archive, count_items(archive, name));
}

void panta_archive_begin_get(panta_archive *archive, const char *name, panta_item item,
                             size_t count) {
  begin_array(archive, -1, item);
  if (panta_archive_count(archive, name) != (int64_t)count)
    note(archive, -1);
  if (is_at_work(archive))
    archive->array.id = note(archive, H5Dopen2(archive->file, name, H5P_DEFAULT));
}

void panta_archive_get_piece(panta_archive *archive, size_t count, void *values) {
  move_piece(archive, count, NULL, values);
  if (count > 0)
    panta_ranks_broadcast(values, bytes_of(archive->array.item, count), 0);
}

static void check_checksum(panta_archive *archive) {
  const hid_t attribute = H5Aopen(archive->array.id, CHECKSUM, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  uint32_t checksum = 0;
  if (H5Sget_simple_extent_npoints(space) != 1 ||
      H5Aread(attribute, H5T_NATIVE_UINT32, &checksum) < 0 || checksum != archive->array.checksum)
    note(archive, -1);
  release(archive, space);
  release(archive, attribute);
}

void panta_archive_end_get(panta_archive *archive) {
  if (is_at_work(archive))
    check_checksum(archive);
  release(archive, archive->array.id);
  share(archive, 0);
}

void panta_archive_get(panta_archive *archive, const char *name, panta_item item, size_t count,
                       void *values) {
  panta_archive_begin_get(archive, name, item, count);
  panta_archive_get_piece(archive, count, values);
  panta_archive_end_get(archive);
}
