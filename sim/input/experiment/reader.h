/*
 * Reading one cell's values out of the settings. A list where one value is expected is a sweep:
 * the reader takes its chosen item and notes the list. Reading again after each reader_next_cell()
 * meets every combination, however the lists nest.
 */
#ifndef SIM_INPUT_EXPERIMENT_READER_H
#define SIM_INPUT_EXPERIMENT_READER_H

#include "sim/base/units.h"
#include "sim/input/format/setting.h"
#include "sim/input/inputs.h"

enum { MAX_SWEEPS = 32 };

struct reader {
    struct inputs *inputs;
    struct hs_arena *memory;
    struct hs_error *error;
    struct setting *sweeps[MAX_SWEEPS]; /* that the present cell has met, in order */
    size_t sweep_count;
    const struct key_set *sized_keys; /* the latest that were given sizes, since that takes time */
    struct dictionary notices;        /* that were given; the owner of the reader frees it */
};

/* The key at the top level that the setting is found under. */
const char *section_of(const struct setting *setting);

/* False after the last cell. */
bool reader_next_cell(struct reader *reader);

/* Sweeps the items of a list or a mapping, and gives the present cell's. NULL is an error. */
struct setting *reader_sweep(struct reader *reader, struct setting *alternatives);

/* The setting itself, or the chosen item if it is a sweep. NULL is an error. */
struct setting *reader_pick(struct reader *reader, struct setting *setting);

/* The same, and it must be text that is not empty. */
struct setting *reader_pick_text(struct reader *reader, struct setting *setting);

/* Notes the file that `item` turned out to name or, if `input` is NULL, that it is to blame. */
struct input *reader_credit(struct reader *reader, struct setting *item, struct input *input);

/* Tells the user something about `item`: once, however many cells find the same. */
void reader_notice(struct reader *reader, enum notice_kind kind, const struct setting *item,
                   const char *format, ...) HS_PRINTF(4, 5);

/* Requires a mapping that has only the NULL-terminated `known` keys. */
bool reader_check_keys(struct reader *reader, const struct setting *map, const char *const *known);

/* Takes yes and no, true and false, on and off. */
bool parse_flag(const char *what, const char *text, bool *value, struct hs_error *error);

/* Each reads the item `key` of a mapping, and leaves `value` alone if there is none. */
bool read_text(struct reader *reader, const struct setting *map, const char *key,
               const char **value);
bool read_choice(struct reader *reader, const struct setting *map, const char *key,
                 const char *const *choices, size_t *index);
bool read_count(struct reader *reader, const struct setting *map, const char *key, uint64_t min,
                uint64_t max, uint64_t *value);
bool read_duration(struct reader *reader, const struct setting *map, const char *key, nanos min,
                   nanos *value);
bool read_real(struct reader *reader, const struct setting *map, const char *key, double min,
               double max, double *value);

#endif
