/* What the hashes of the keys show: shared hash tags, equal hashes, and crowded arcs. */
#ifndef SIM_ADVISE_KEY_SURVEY_H
#define SIM_ADVISE_KEY_SURVEY_H

#include "sim/advise/what_if.h"

struct tag_load {
    uint64_t keys;
    double load;
};

/* The keys of which the scheme hashes only a tag. */
struct tag_survey {
    /*
     * The shared tag that has the most load, with its marks. It is NULL, and the rest is unset,
     * unless sharing tags adds half again to the variance of the nodes' loads.
     */
    const char *tag;
    struct tag_load heaviest; /* that tag's keys, and its share of the load */
    struct key_set whole; /* all the keys, spelt without the marks, so that they are hashed whole */
};

/* A key counts as tagged if the placement's hash gives the key and its tag the same value. */
bool survey_tags(struct tag_survey *survey, const struct what_if *w, enum measure measure,
                 struct hs_arena *memory, struct hs_error *error);

/* How many bytes of a user's key or tag are shown. */
int shown_length(struct hs_key key);

enum { NAMED_KEYS = 3 };

struct named_key {
    const char *name; /* NULL if there are not so many keys */
    double share;
};

bool find_heaviest_keys(struct named_key heaviest[NAMED_KEYS], const struct what_if *w,
                        enum measure measure, struct hs_arena *memory, struct hs_error *error);

/* The largest group of keys that have the very same hash. */
struct equal_hash_survey {
    bool is_beyond_chance; /* whether equal hashes are common enough to make the load uneven */
    uint64_t most_keys;
    struct hs_key examples[2];
};

bool survey_equal_hashes(struct equal_hash_survey *survey, const struct what_if *w,
                         const struct key_set *keys, struct hs_error *error);

/* How the hashes of the keys fall into equal arcs of the hash space. */
struct arc_survey {
    size_t arcs; /* 0 if the scheme does not own ranges of hashes, or the keys are too few */
    uint64_t fullest;
    double expected;
    bool is_clustered; /* beyond chance */
};

struct arc_survey survey_arcs(const struct what_if *w, const struct key_set *keys);

/* Adds to each node the keys that a strong hash would give it, of as many as can be afforded. */
bool count_strongly_hashed(struct what_if *w, const struct key_set *keys, double *counts,
                           struct hs_error *error);

/* Whether chance gives so high a chi-square over `cells` counts less than once in 20,000. */
bool is_beyond_chance(double chi_square, double cells);

#endif
