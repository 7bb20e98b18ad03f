/* A surge changes the keys of some requests, and leaves their number and times as they are. */
#include "sim/traffic/surges.h"

#include "sim/base/array.h"

bool surges_init(struct surges *surges, const struct scenario *scenario,
                 const struct trial_setup *setup, struct hs_arena *memory, struct hs_error *error)
{
    *surges = (struct surges){.kept = 1, .seed = setup->rng.surges};
    for (size_t i = 0; i < scenario->event_count; i++) {
        const struct event *event = &scenario->events[i];
        if (event->type->subject != SUBJECT_SHARE)
            continue;
        struct surge *surge = ARRAY_PUSH(memory, surges->items, surges->count, error);
        if (!surge)
            return false;
        surge->event = event;
        if (event->key_number < setup->keys.set->count)
            surge->usual_share = share_of_key(&setup->weights, event->key_number);
    }
    return true;
}

/*
 * A surging key's share consists of the requests diverted to it and of what it keeps of its usual
 * ones. All keys keep the same fraction of their usual requests: the one that shrinks the other
 * keys to the share that the surges leave.
 */
void surges_toggle(struct surges *surges, const struct event *event)
{
    double left = 1;
    double usually_left = 1;
    surges->active_count = 0;
    for (struct surge *surge = surges->items; surge < surges->items + surges->count; surge++) {
        surge->active ^= surge->event == event;
        surges->active_count += surge->active;
        left -= surge->active ? surge->event->share : 0;
        usually_left -= surge->active ? surge->usual_share : 0;
    }
    surges->kept = left > 0 ? left / usually_left : 0;
    for (struct surge *surge = surges->items; surge < surges->items + surges->count; surge++)
        surge->diverted =
            surge->active ? surge->event->share - surges->kept * surge->usual_share : 0;
}

void surges_end_all(struct surges *surges)
{
    for (size_t i = 0; i < surges->count; i++)
        if (surges->items[i].active)
            surges_toggle(surges, surges->items[i].event);
}

size_t surges_find(const struct surges *surges, uint64_t key)
{
    size_t i = 0;
    while (i < surges->count &&
           !(surges->items[i].active && surges->items[i].event->key_number == key))
        i++;
    return i;
}

uint64_t surges_divert(const struct surges *surges, int64_t first, size_t count, uint64_t *keys)
{
    uint64_t surging = 0;
    for (size_t i = 0; surges->active_count > 0 && i < count; i++) {
        double rest = fraction_of(hs_redraw(surges->seed, (uint64_t)first + i));
        for (size_t k = 0; rest >= 0 && k < surges->count; k++) {
            rest -= surges->items[k].diverted;
            if (rest < 0)
                keys[i] = surges->items[k].event->key_number;
        }
        surging += surges_find(surges, keys[i]) < surges->count;
    }
    return surging;
}

void surges_reweigh(const struct surges *surges, uint64_t first, size_t count, uint64_t total,
                    uint64_t *weights)
{
    for (size_t i = 0; surges->active_count > 0 && i < count; i++) {
        const size_t surge = surges_find(surges, first + i);
        weights[i] =
            (uint64_t)(surge < surges->count ? surges->items[surge].event->share * (double)total
                                             : surges->kept * (double)weights[i]);
    }
}
