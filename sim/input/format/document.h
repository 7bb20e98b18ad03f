/* Finds the entries within a JSON or YAML document, and the fields of each. */
#ifndef SIM_INPUT_FORMAT_DOCUMENT_H
#define SIM_INPUT_FORMAT_DOCUMENT_H

#include "sim/input/format/rows.h"
#include "sim/input/format/setting.h"

/* An item of a list, or a member of a mapping such as {"a": 2}, which is named by its key. */
struct document_entry {
    const struct setting *value;
    bool is_named_by_key;
};

struct document_entries {
    struct document_entry *items;
    size_t count;
};

/* The entries of the document's one list of names or keys, in the rows' memory. */
bool find_entries(struct rows *rows, const struct setting *root, struct document_entries *entries,
                  struct hs_error *error);

/* Returns false for an error. `is_listed` means within a list, where a path may come again. */
typedef bool field_visitor(void *context, const char *path, struct hs_key text, bool is_listed);

/* Visits each text within the setting, under a path such as "metadata.name" that `start` begins. */
bool visit_fields(const struct setting *setting, const char *start, field_visitor *visit,
                  void *context);

bool is_figure(const struct setting *setting);

#endif
