/* Works out each key's share of the requests, without keeping a weight for every key. */
#include "sim/model/popularity.h"

#include <math.h>

#define TOTAL_WEIGHT 0x1p62

enum {
    DIRECT_TERMS = 1000, /* of a Zipf sum; the rest is by the Euler-Maclaurin formula */
    SERIES_REACH = 256,  /* one pow() serves the next rank / SERIES_REACH ranks */
};

/* The sum of i^-s for i from 1 to n. */
static double zipf_sum(uint64_t n, double s)
{
    double sum = 0;
    for (uint64_t i = n < DIRECT_TERMS ? n : DIRECT_TERMS; i > 0; i--)
        sum += pow((double)i, -s);
    if (n <= DIRECT_TERMS)
        return sum;

    const double a = DIRECT_TERMS;
    const double b = (double)n;
    const double span = log(b / a);
    const double integral = s == 1 ? span : pow(a, 1 - s) * expm1((1 - s) * span) / (1 - s);
    return sum + integral + (pow(b, -s) - pow(a, -s)) / 2 +
           s * (pow(a, -s - 1) - pow(b, -s - 1)) / 12;
}

static void weigh_zipf(struct key_weights *weights)
{
    const double exponent = weights->popularity.exponent;
    const double sum = zipf_sum(weights->keys->count, exponent);
    weights->hottest = 1 / sum;
    weights->concentration = zipf_sum(weights->keys->count, 2 * exponent) / (sum * sum);
    weights->scale = TOTAL_WEIGHT / sum;
}

static double share_in_hot_set(const struct key_weights *weights, bool hot)
{
    const struct popularity *p = &weights->popularity;
    return hot ? p->hot_share / (double)p->hot_keys
               : (1 - p->hot_share) / (double)(weights->keys->count - p->hot_keys);
}

static void weigh_hot_set(struct key_weights *weights)
{
    const double hot = share_in_hot_set(weights, true);
    const double cold = share_in_hot_set(weights, false);
    const double share = weights->popularity.hot_share;
    weights->hottest = fmax(hot, cold);
    weights->concentration = share * hot + (1 - share) * cold;
}

static void weigh_counts(struct key_weights *weights)
{
    const struct key_set *keys = weights->keys;
    uint64_t total = keys->requests ? 0 : keys->count;
    double most = 1;
    double squares = (double)total;
    for (uint64_t i = 0; keys->requests && i < keys->count; i++) {
        const double requests = (double)keys->requests[i];
        total += keys->requests[i];
        most = fmax(most, requests);
        squares += requests * requests;
    }
    weights->skewed = keys->requests != NULL;
    weights->hottest = most / (double)total;
    weights->concentration = squares / ((double)total * (double)total);
    weights->demand.one_request = (uint64_t)ldexp(TOTAL_WEIGHT, -1 - ilogb((double)total));
    weights->demand.requests = total * weights->demand.one_request;
}

struct key_weights weigh_keys(const struct key_set *keys, struct popularity popularity)
{
    struct key_weights weights = {
        .popularity = popularity,
        .keys = keys,
        .demand = {.keys = keys->count, .requests = (uint64_t)TOTAL_WEIGHT, .one_request = 1},
        .skewed = keys->count > 0,
    };
    if (keys->count == 0)
        return weights;
    if (keys->mean_size > 0)
        weights.sizes = sum_sizes(keys);
    if (popularity.kind == POPULARITY_ZIPF)
        weigh_zipf(&weights);
    else if (popularity.kind == POPULARITY_HOT)
        weigh_hot_set(&weights);
    else
        weigh_counts(&weights);
    return weights;
}

double share_of_key(const struct key_weights *weights, uint64_t key)
{
    const struct popularity *p = &weights->popularity;
    const uint64_t *counts = weights->keys->requests;
    if (p->kind == POPULARITY_ZIPF)
        return weights->hottest * pow((double)key + 1, -p->exponent);
    if (p->kind == POPULARITY_HOT)
        return share_in_hot_set(weights, key < p->hot_keys);
    return (double)((counts ? counts[key] : 1) * weights->demand.one_request) /
           (double)weights->demand.requests;
}

/* Weights for the ranks from `rank` on, by the binomial series of (rank + j)^-s in j. */
static void zipf_run(const struct key_weights *weights, uint64_t rank, size_t count,
                     uint64_t *requests)
{
    const double s = weights->popularity.exponent;
    double c[6] = {weights->scale * pow((double)rank, -s)};
    for (int k = 1; k < 6; k++)
        c[k] = -c[k - 1] * (s + k - 1) / (k * (double)rank);
    for (int j = 0; j < (int)count; j++) {
        const double weight = c[0] + j * (c[1] + j * (c[2] + j * (c[3] + j * (c[4] + j * c[5]))));
        requests[j] = (uint64_t)(int64_t)(weight + 0.5);
    }
}

static void zipf_block(const struct key_weights *weights, uint64_t first, size_t count,
                       uint64_t *requests)
{
    for (size_t done = 0; done < count;) {
        const uint64_t rank = first + done + 1;
        const uint64_t reach = 1 + rank / SERIES_REACH;
        const size_t run = reach < count - done ? (size_t)reach : count - done;
        zipf_run(weights, rank, run, requests + done);
        done += run;
    }
}

static void hot_set_block(const struct key_weights *weights, uint64_t first, size_t count,
                          uint64_t *requests)
{
    const uint64_t hot = (uint64_t)round(TOTAL_WEIGHT * share_in_hot_set(weights, true));
    const uint64_t cold = (uint64_t)round(TOTAL_WEIGHT * share_in_hot_set(weights, false));
    for (size_t i = 0; i < count; i++)
        requests[i] = first + i < weights->popularity.hot_keys ? hot : cold;
}

void weigh_block(const struct key_weights *weights, uint64_t block, uint64_t *requests)
{
    const uint64_t first = block * HS_BLOCK;
    const size_t count = key_block_size(weights->keys, block);
    const uint64_t *counts = weights->keys->requests;
    if (weights->popularity.kind == POPULARITY_ZIPF)
        zipf_block(weights, first, count, requests);
    else if (weights->popularity.kind == POPULARITY_HOT)
        hot_set_block(weights, first, count, requests);
    else
        for (size_t i = 0; i < count; i++)
            requests[i] = (counts ? counts[first + i] : 1) * weights->demand.one_request;
}
