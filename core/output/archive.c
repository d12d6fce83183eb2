#include "output/archive.h"

#include <endian.h>
#include <errno.h>
#include <hdf5.h>
#include <libdeflate.h>
#include <stdio.h>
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

static panta_archive begin(const char *path, bool creates) {
  /* After a full disk, the library's exit handler crashes on the file that it could not close. */
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  panta_archive archive = {0};
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS), creation = H5Pcreate(H5P_FILE_CREATE);
  /* The 1.8 format is the oldest whose metadata have checksums. */
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
#if H5_VERSION_GE(1, 10, 7)
  H5Pset_file_locking(access, false, true);
#endif
  H5Pset_obj_track_times(creation, false);
  errno = 0;
  archive.file = note(&archive, creates ? H5Fcreate(path, H5F_ACC_TRUNC, creation, access)
                                        : H5Fopen(path, H5F_ACC_RDONLY, access));
  release(&archive, creation);
  release(&archive, access);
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

/* Of the bytes as the file has them. */
static uint32_t find_checksum(panta_item item, size_t count, const char *values) {
  if (item == PANTA_ITEM_LETTER || BYTE_ORDER == LITTLE_ENDIAN)
    return libdeflate_crc32(0, values, item == PANTA_ITEM_LETTER ? count : 8 * count);
  uint32_t checksum = 0;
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

void panta_archive_put(panta_archive *archive, const char *name, panta_item item, size_t count,
                       const void *values) {
  if (archive->failed)
    return;
  make_group(archive, name);
  const hsize_t length = count;
  const hid_t space = H5Screate_simple(1, &length, NULL), creation = timeless(H5P_DATASET_CREATE);
  const hid_t array = note(archive, H5Dcreate2(archive->file, name, type_in_file(item), space,
                                               H5P_DEFAULT, creation, H5P_DEFAULT));
  if (count > 0)
    note(archive, H5Dwrite(array, type_in_memory(item), H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  put_checksum(archive, array, find_checksum(item, count, values));
  release(archive, array);
  release(archive, creation);
  release(archive, space);
}

int64_t panta_archive_count(panta_archive *archive, const char *name) {
  char group[64];
  if (archive->failed || !has_group(archive, group_of(name, group, sizeof group)) ||
      note(archive, H5Lexists(archive->file, name, H5P_DEFAULT)) <= 0)
    return -1;
  const hid_t array = H5Dopen2(archive->file, name, H5P_DEFAULT), space = H5Dget_space(array);
  const int64_t count = note(archive, H5Sget_simple_extent_npoints(space));
  release(archive, space);
  release(archive, array);
  return count;
}

void panta_archive_get(panta_archive *archive, const char *name, panta_item item, size_t count,
                       void *values) {
  if (panta_archive_count(archive, name) != (int64_t)count) {
    note(archive, -1);
    return;
  }
  const hid_t array = H5Dopen2(archive->file, name, H5P_DEFAULT);
  const hid_t attribute = H5Aopen(array, CHECKSUM, H5P_DEFAULT), space = H5Aget_space(attribute);
  uint32_t checksum = 0;
  if (H5Sget_simple_extent_npoints(space) != 1 ||
      H5Aread(attribute, H5T_NATIVE_UINT32, &checksum) < 0 ||
      (count && H5Dread(array, type_in_memory(item), H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0) ||
      checksum != find_checksum(item, count, values))
    note(archive, -1);
  release(archive, space);
  release(archive, attribute);
  release(archive, array);
}
