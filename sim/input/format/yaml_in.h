/* YAML and JSON text into settings. The results live in the arena; NULL is an error. */
#ifndef SIM_INPUT_FORMAT_YAML_IN_H
#define SIM_INPUT_FORMAT_YAML_IN_H

#include "sim/base/notice.h"
#include "sim/input/format/setting.h"

enum { MAX_DOCUMENT_DEPTH = 64 };

/* A file that a user wrote, who is told if its encoding has to be guessed, or one of ours. */
struct setting *yaml_read_typed(const char *path, notice_fn *notice, struct hs_arena *memory,
                                struct hs_error *error);
struct setting *yaml_read_file(const char *path, struct hs_arena *memory, struct hs_error *error);

/* A value from the command line. Everything in it has this origin. */
struct setting *yaml_read_value(const char *text, const char *origin, struct hs_arena *memory,
                                struct hs_error *error);

/*
 * Text that stands further down in a file. Several documents or values in a row make a list. JSON
 * may be as people and programs bend it: with comments, trailing commas, Python's quotes, or
 * Terraform's `name = tolist([...])`. Its numbers keep their digits.
 */
struct setting *yaml_read_part(const char *text, const char *name, size_t lines_above,
                               struct hs_arena *memory, struct hs_error *error);
struct setting *json_read_part(struct hs_key text, const char *name, size_t lines_above,
                               struct hs_arena *memory, struct hs_error *error);

#endif
