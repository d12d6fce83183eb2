#include "mesh_checks.h"

#include "base/log.h"
#include "mesh/read/scanner.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FILE_BYTES = 4096 };

typedef struct mesh_file {
  char bytes[FILE_BYTES];
  size_t size;
  bool big_endian;
} mesh_file;

static mesh_file load(const char *name) {
  char relative[64];
  snprintf(relative, sizeof relative, "tests/fuzz/mesh/%s", name);
  FILE *stream = fopen(unit_source_path(relative), "rb");
  UNIT_REQUIRE(stream);
  mesh_file file = {0};
  file.size = fread(file.bytes, 1, FILE_BYTES - 1, stream);
  fclose(stream);
  return file;
}

static mesh_file replaced(mesh_file file, const char *old, const char *new) {
  mesh_file result = {0};
  const char *rest = file.bytes;
  UNIT_REQUIRE(strstr(rest, old));
  for (const char *at; (at = strstr(rest, old)); rest = at + strlen(old))
    result.size += sprintf(result.bytes + result.size, "%.*s%s", (int)(at - rest), rest, new);
  result.size += sprintf(result.bytes + result.size, "%s", rest);
  return result;
}

static panta_status read_mesh(const mesh_file *file, panta_mesh *mesh, panta_error *error) {
  const panta_mesh_recipe recipe = {.file = unit_write_file("m", file->bytes, file->size)};
  const bool was_quiet = panta_log_is_quiet();
  panta_log_set_quiet(true);
  const panta_status status = panta_mesh_create(&recipe, mesh, error);
  panta_log_set_quiet(was_quiet);
  return status;
}

static panta_mesh expect_mesh(mesh_file file, panta_index elements, double volume) {
  panta_mesh mesh;
  panta_error error;
  UNIT_OK(read_mesh(&file, &mesh, &error), &error);
  CU_ASSERT_EQUAL(mesh.elements, elements);
  UNIT_NEAR(check_mesh(&mesh), volume, 1e-14);
  return mesh;
}

static void expect_square(mesh_file file) {
  panta_mesh mesh = expect_mesh(file, 2, 1);
  UNIT_REQUIRE(mesh.dim == 2 && mesh.vertices == 4 && mesh.group_count == 3);
  const panta_face_group *groups = mesh.groups;
  CU_ASSERT(strcmp(groups[0].name, "wall") == 0 && groups[0].count == 1);
  CU_ASSERT(strcmp(groups[1].name, "wall two") == 0 && groups[1].count == 2);
  CU_ASSERT(strcmp(groups[2].name, "9") == 0 && groups[2].count == 0);
  CU_ASSERT_EQUAL(groups[2].interior_faces, 1);
  double node[3];
  panta_cell_node(&mesh, mesh.boundary_cell[groups[0].faces[0]], node);
  CU_ASSERT(node[0] == 0.5 && node[1] == 0);
  panta_mesh_free(&mesh);
}

static const char *const SQUARES[] = {"square_22.msh", "square_41.msh", "square.su2"};

UNIT_TEST(untidy_files_give_the_same_square) {
  for (int i = 0; i < 3; i++) {
    const mesh_file file = load(SQUARES[i]);
    expect_square(file);
    expect_square(replaced(file, "\n", "\r\n"));
    expect_square(replaced(file, "\n", " \t\n\n  "));
    expect_square(replaced(file, i < 2 ? "$MeshFormat" : "%",
                           i < 2 ? "\xEF\xBB\xBF$Comments\n$Nodes\n$EndComments\n$MeshFormat"
                                 : "\xEF\xBB\xBFNZONE= 1\nIZONE= 1\n%"));
  }
  expect_square(replaced(load("square.su2"), "3 2 0\n", "3 2 0\nFFD_NBOX= 1\n0 0 0\n"));
}

static void put_text(mesh_file *file, const char *text) {
  file->size += sprintf(file->bytes + file->size, "%s", text);
}

/* Each word is a number after its kind: i for 4 bytes, L for `long_bytes`, d for a double. */
static void put_numbers(mesh_file *file, const char *words, int long_bytes) {
  for (char *end; *words; words = end + (*end == ' ')) {
    const double value = strtod(words + 1, &end);
    uint64_t bits = (uint64_t)(int64_t)value;
    if (*words == 'd')
      memcpy(&bits, &value, sizeof bits);
    const int bytes = *words == 'i' ? 4 : *words == 'L' ? long_bytes : 8;
    for (int k = 0; k < bytes; k++)
      file->bytes[file->size++] = (char)(bits >> 8 * (file->big_endian ? bytes - 1 - k : k));
  }
}

/* Gmsh itself writes none of these layouts on a 64-bit little-endian machine. */
static mesh_file binary_triangle(int layout, bool big_endian) {
  static const char *const parts[][4] = {
      {"2.2 1 8\n", NULL, "i1 d0 d0 d0 i2 d2 d0 d0 i3 d0 d3 d0",
       "i1 i1 i2 i1 i7 i1 i1 i2 i2 i1 i0 i2 i1 i2 i3"},
      {"4 1 8\n", "L0 L1 L0 L0 i1 d0 d0 d0 d2 d0 d0 L1 i7 L0",
       "L1 L3 i1 i2 i0 L3 i1 d0 d0 d0 i2 d2 d0 d0 i3 d0 d3 d0",
       "L2 L2 i1 i1 i1 L1 i1 i1 i2 i1 i2 i2 L1 i2 i1 i2 i3"},
      {"4.1 1 4\n", "L0 L1 L0 L0 i1 d0 d0 d0 d2 d0 d0 L1 i7 L0",
       "L1 L3 L1 L3 i2 i1 i0 L3 L1 L2 L3 d0 d0 d0 d2 d0 d0 d0 d3 d0",
       "L2 L2 L1 L2 i1 i1 i1 L1 L1 L1 L2 i2 i1 i2 L1 L2 L1 L2 L3"}};
  const char *const *part = parts[layout];
  const int long_bytes = layout == 2 ? 4 : 8;
  mesh_file file = {.big_endian = big_endian};
  put_text(&file, "$MeshFormat\n");
  put_text(&file, part[0]);
  put_numbers(&file, "i1", long_bytes);
  put_text(&file, "\n$EndMeshFormat\n");
  if (part[1]) {
    put_text(&file, "$Entities\n");
    put_numbers(&file, part[1], long_bytes);
  }
  put_text(&file, part[1] ? "\n$EndEntities\n$Nodes\n" : "$Nodes\n3\n");
  put_numbers(&file, part[2], long_bytes);
  put_text(&file, part[1] ? "\n$EndNodes\n$Elements\n" : "\n$EndNodes\n$Elements\n2\n");
  put_numbers(&file, part[3], long_bytes);
  put_text(&file, "\n$EndElements\n");
  return file;
}

UNIT_TEST(binary_files_are_read_in_both_byte_orders) {
  for (int kind = 0; kind < 6; kind++) {
    panta_mesh mesh = expect_mesh(binary_triangle(kind / 2, kind % 2), 1, 3);
    UNIT_REQUIRE(mesh.group_count == 1);
    CU_ASSERT(strcmp(mesh.groups[0].name, "7") == 0 && mesh.groups[0].count == 1);
    panta_mesh_free(&mesh);
  }
}

UNIT_TEST(mixed_solids_are_cut_conformingly) {
  panta_mesh mesh = expect_mesh(load("solids.su2"), 6 + 2 + 3 + 1, 1 + 1. / 3 + 1. / 2 + 1. / 6);
  CU_ASSERT_EQUAL(mesh.boundary_faces, 8 + 3 + 6 + 3);
  CU_ASSERT_EQUAL(mesh.groups[0].count, 4);
  panta_mesh_free(&mesh);

  const mesh_file collapsed =
      replaced(load("solids.su2"), "13 1 9 5 2 10 6", "12 1 9 10 2 5 5 6 6");
  mesh = expect_mesh(collapsed, 12, 2);
  CU_ASSERT_EQUAL(mesh.boundary_faces, 20);
  panta_mesh_free(&mesh);
}

/* Nodes are numbered, and cells turned, with no regard for the opposite side. */
UNIT_TEST(periodic_hexahedra_are_cut_alike_on_opposite_sides) {
  static const int turn[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  char text[FILE_BYTES], *end = text + sprintf(text, "NDIME= 3\nNELEM= 8");
  for (int cell = 0; cell < 8; cell++) {
    end += sprintf(end, "\n12");
    for (int k = 0; k < 8; k++) {
      const int *step = turn[(k + cell) % 4];
      const int node = cell % 2 + step[0] + 3 * (cell / 2 % 2 + step[1]) + 9 * (cell / 4 + k / 4);
      end += sprintf(end, " %d", node * 11 % 27);
    }
  }
  end += sprintf(end, "\nNPOIN= 27\n");
  for (int number = 0; number < 27; number++) {
    const int node = number * 5 % 27; /* 5 * 11 = 1 (mod 27) */
    end += sprintf(end, "%d %d %d\n", node % 3, node / 3 % 3, node / 9);
  }
  panta_mesh mesh = make_mesh((panta_mesh_recipe){.file = unit_write_file("m", text, end - text),
                                                  .periodic = {true, true, true}});
  UNIT_NEAR(check_mesh(&mesh), 8, 1e-13);
  CU_ASSERT(mesh.elements == 48 && mesh.vertices == 8 && mesh.boundary_faces == 0);
  panta_mesh_free(&mesh);
}

UNIT_TEST(a_public_periodic_mesh_closes_into_a_torus) {
  const char *path = unit_source_path("../shared/meshes/firedrake_p2d_xy.msh");
  if (access(path, R_OK) != 0)
    UNIT_SKIP("no ../shared/meshes");
  panta_mesh mesh = make_mesh((panta_mesh_recipe){.file = path, .periodic = {true, true}});
  UNIT_NEAR(check_mesh(&mesh), 0.3, 1e-14);
  CU_ASSERT_EQUAL(mesh.vertices - mesh.cells + mesh.elements, 0);
  CU_ASSERT_EQUAL(mesh.boundary_faces, 0);
  panta_mesh_free(&mesh);
}

UNIT_TEST(a_dart_is_cut_along_its_inner_diagonal) {
  mesh_file file = {0};
  put_text(&file, "NDIME= 2\nNELEM= 1\n9 0 1 2 3\nNPOIN= 4\n-1 0\n0 1\n1 0\n0 9\n");
  panta_mesh mesh = expect_mesh(file, 2, 8);
  panta_mesh_free(&mesh);
}

static void expect_refusal(const mesh_file *file, const char *cause) {
  panta_mesh mesh;
  panta_error error = {{0}};
  CU_ASSERT_EQUAL(read_mesh(file, &mesh, &error), PANTA_BAD_INPUT);
  UNIT_CONTAINS(error.message, cause);
  panta_mesh_free(&mesh);
}

UNIT_TEST(broken_files_are_refused_with_line_and_cause) {
  const struct {
    int square;
    const char *old, *new, *cause;
  } cases[] = {
      {0, "2.2 0", "3 0", "m:2: version 3"},
      {0, "2.2 0", "2.2 1", "says binary"},
      {0, "30 1 1 3", "30 1 nan 3", "m:13: node 30 has y = nan"},
      {0, "30 1 1 3", "30 1,0 1 3", "m:13: found \"1,0\""},
      {0, "30 1 1 3", "30 1 1", "m:13: the line has too few"},
      {0, "30 1 1 3", "30 1 1 4", "not flat"},
      {0, "30 1 1 3", "30 2 0 3", "element 5 (line 23) near (1, 0) is degenerate"},
      {0, "7 0 1 3", "7 2 0 3", "folded"},
      {0, "8 5 5 5", "7 5 5 5", "defines node 7 twice"},
      {0, "10 7 30", "10 6 30", "m:25: element 7 uses node 6"},
      {0, "10 7 30", "10 30 30", "element 7 (line 25)"},
      {0, "10 7 30", "10 7 30 8", "m:25: the line has too many"},
      {0, "8 15 2", "8 99999 2", "m:26: element type 99999"},
      {0, "$Nodes\n5", "$Nodes\n999999999999", "m:10: the header counts 999999999999 nodes"},
      {0, "$Nodes\n5", "$Nodes\n-5", "the header counts -5"},
      {0, "$Nodes\n5", "$Nodes\n6", "m:16: found $EndNodes"},
      {0, "$Elements\n8", "$Elements\n7", "m:26: $EndElements should be here"},
      {1, "2 4 1 4", "2 3 1 4", "more nodes than"},
      {1, "4 4 1 4", "4 5 1 4", "fewer elements than"},
      {1, "2 1 3 1\n4 1 2 3 4", "1 1 1 1\n4 3 4", "only boundary lines"},
      {1, "0 1 0\n1 1 0", "0 0 1\n1 0 1", "plane y = 0"},
      {2, "NDIME= 2", "NDIME= 4", "m:2: NDIME= is 4"},
      {2, "NDIME= 2", "NZONE= 2\nNDIME= 2", "several zones"},
      {2, "NELEM= 2", "NELEM= 3", "m:11: the header counts 3 elements, but only 2"},
      {2, "NELEM= 2", "NELEM= 1", "m:10: a line of the form KEY= value"},
      {2, "5 0 3 2", "5 0 4 2", "m:10: node 4 does not exist"},
      {2, "5 0 3 2 1", "10 0 3 2 1", "m:10: element type 10"},
      {2, "NMARK= 3", "NMARK= 4", "counts 4 markers"},
      {2, "TAG= 9", "TAG= SEND_RECEIVE", "partition"},
      {2, "NDIME", "solid", "neither a Gmsh mesh"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const mesh_file file = replaced(load(SQUARES[cases[i].square]), cases[i].old, cases[i].new);
    expect_refusal(&file, cases[i].cause);
  }
}

UNIT_TEST(elements_that_overlap_are_refused) {
  const char *const cases[][2] = {{"3\n5 0 1 2\n5 0 1 3\n5 0 1 4\n", "not a manifold"},
                                  {"2\n5 0 1 2\n5 4 5 6\n", "overlap"},
                                  {"2\n5 0 1 2\n5 0 5 6\n", "overlap"}};
  for (int i = 0; i < 3; i++) {
    mesh_file file = {0};
    put_text(&file, "NDIME= 2\nNPOIN= 7\n0 0\n9 0\n0 9\n0 -9\n1 1\n2 1\n1 2\nNELEM= ");
    put_text(&file, cases[i][0]);
    expect_refusal(&file, cases[i][1]);
  }
}

UNIT_TEST(a_gmsh_file_cut_short_anywhere_is_refused) {
  mesh_file files[] = {load("square_22.msh"), load("square_41.msh"), binary_triangle(0, false),
                       binary_triangle(2, false)};
  for (size_t i = 0; i < sizeof files / sizeof *files; i++)
    for (files[i].size -= 2; files[i].size > 0; files[i].size--)
      expect_refusal(&files[i], "/m");
}

static void expect_like_strtod(const char *word) {
  panta_error error;
  panta_scanner in = {.path = "", .at = word, .end = word + strlen(word), .error = &error};
  const double value = panta_scan_real(&in, "a number"), wanted = strtod(word, NULL);
  if (in.failed || value != wanted || signbit(value) != signbit(wanted))
    unit_abort(word, __FILE__, __LINE__);
}

UNIT_TEST(numbers_are_rounded_as_strtod_rounds_them) {
  const char *const words[] = {"-0",
                               ".5",
                               "5.",
                               "+1E+2",
                               "9007199254740993",
                               "1e23",
                               "4.9e-324",
                               "0.000000000000000000000001",
                               "18446744073709551617"};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    expect_like_strtod(words[i]);
  for (int trial = 0; trial < 100000; trial++) {
    const double value = unit_random(-1, 1) * pow(10, unit_random(-9, 24));
    /* Halfway between two doubles is where rounding twice goes wrong. */
    const long double halfway = ((long double)value + nextafter(value, INFINITY)) / 2;
    char word[64];
    snprintf(word, sizeof word, "%.*Lg", 12 + trial % 9, halfway);
    expect_like_strtod(word);
  }
}
