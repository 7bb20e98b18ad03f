/*
 * The hash is a chain of 135 operations that each wait for the last, so it is only fast for many
 * draws side by side. Each draw has a lane of a wide vector, which the compiler cuts to fit.
 */
#include "schemes/kernel/straw2.h"

#include <math.h>

#ifdef HS_X86_KERNELS
#include "schemes/kernel/x86.h"
#endif

enum { SEED = 1315423911, FILLER_X = 231232, FILLER_Y = 1232, LANES = 64, FEWEST_LANES = 8 };

typedef uint32_t lanes __attribute__((vector_size(LANES * sizeof(uint32_t))));

/* Macros, since they serve both numbers and vectors. */
#define MIX_ROUND(a, b, c, s, t, u)                                              \
    ((a) = ((a) - (b) - (c)) ^ (c) >> (s), (b) = ((b) - (c) - (a)) ^ (a) << (t), \
     (c) = ((c) - (a) - (b)) ^ (b) >> (u))
#define MIX(a, b, c) \
    (MIX_ROUND(a, b, c, 13, 8, 13), MIX_ROUND(a, b, c, 12, 16, 5), MIX_ROUND(a, b, c, 3, 10, 15))
#define MIX_THREE(a, b, c, x, y, hash) \
    (MIX(a, b, hash), MIX(c, x, hash), MIX(y, a, hash), MIX(b, x, hash), MIX(y, c, hash))

uint32_t hs_crush_hash2(uint32_t a, uint32_t b)
{
    uint32_t hash = SEED ^ a ^ b;
    uint32_t x = FILLER_X;
    uint32_t y = FILLER_Y;
    MIX(a, b, hash);
    MIX(x, a, hash);
    MIX(b, y, hash);
    return hash;
}

/* The name is mixed in twelve bytes at a time. The last round has the length in its ninth byte. */
uint32_t hs_crush_hash_name(struct hs_key name)
{
    uint32_t words[3] = {0x9e3779b9, 0x9e3779b9, 0};
    for (size_t at = 0; at <= name.length; at += 12) {
        const bool is_last = name.length - at < 12;
        words[2] += is_last ? (uint32_t)name.length : 0;
        for (size_t i = 0; i < 12 && at + i < name.length; i++)
            words[i / 4] += (uint32_t)(uint8_t)name.bytes[at + i]
                            << 8 * (i % 4 + (is_last && i >= 8));
        MIX(words[0], words[1], words[2]);
    }
    return words[2];
}

/* Most entries of Ceph's fine table exceed the logarithm by one amount, and these by others. */
#define USUAL_EXCESS UINT64_C(0x147700000)
static const struct {
    uint8_t entry;
    uint64_t excess;
} odd_entries[] = {
    {0, 0},
    {1, 0},
    {56, 5349423536},
    {127, 978272901},
    {134, 3588789669},
    {181, 4007963589},
    {184, 5423282367},
    {188, 2201924427},
    {193, 3829329171},
    {198, 2511158322},
    {199, 2670353280},
    {200, 3807665765},
    {203, 0},
    {207, 5045407031},
    {210, 4635559696},
    {212, 3670382108},
    {216, 0},
    {222, 0},
    {225, 3209098745},
    {227, 1514328394},
    {228, 2662093655},
    {229, 561838844},
    {231, 3537203772},
    {233, 0},
    {235, 4861921003},
    {236, 5281046906},
    {237, 0},
    {238, 0},
    {239, 0},
    {240, 2650193885},
    {241, 4203558265},
    {243, 0},
    {244, 0},
    {245, 0},
    {246, 0},
    {247, 362109528},
    {248, 0},
    {249, 0},
    {250, 0},
    {251, 0},
    {252, 0},
    {253, 0},
    {254, 0},
    {255, 0},
};

static uint64_t fixed_log2(double x)
{
    return (uint64_t)(0x1p48 * log2(x));
}

/* Ceph scales u + 1 to 16 bits, and adds a coarse entry for the high bits to a fine one. */
void hs_straw2_table_init(struct hs_straw2_table *table)
{
    uint64_t fine[256];
    for (unsigned j = 0; j < 256; j++)
        fine[j] = fixed_log2(1 + j / 32768.0) + USUAL_EXCESS;
    for (size_t i = 0; i < sizeof odd_entries / sizeof *odd_entries; i++)
        fine[odd_entries[i].entry] += odd_entries[i].excess - USUAL_EXCESS;

    for (uint64_t high = 128; high <= 256; high++) {
        const uint64_t reciprocal = ((UINT64_C(1) << 55) + high - 1) / high;
        const uint64_t coarse =
            high < 256 ? fixed_log2((double)high / 128) : UINT64_C(0xffff00000000);
        for (uint64_t v = high << 8; v < (high + 1) << 8 && v <= 65536; v++) {
            const uint64_t fraction = (coarse + fine[v * reciprocal >> 48 & 255]) >> 4;
            table->straws[v - 1] = (double)((INT64_C(1) << 44) - (int64_t)fraction);
        }
    }
    for (size_t v = 32767; v > 0; v--)
        table->straws[v - 1] = table->straws[2 * v - 1] + 0x1p44;
}

/* A straw is at most 2^48, so a double's quotient has the floor of the exact one. */
static void draw_one(const struct hs_straw2_table *table, struct hs_straw2_draw *draw)
{
    int64_t least = INT64_MAX;
    for (const struct hs_straw2_member *member = draw->members;
         member < draw->members + draw->count; member++) {
        uint32_t in[] = {draw->x, (uint32_t)member->id, draw->r, FILLER_X, FILLER_Y};
        uint32_t hash = SEED ^ in[0] ^ in[1] ^ in[2];
        MIX_THREE(in[0], in[1], in[2], in[3], in[4], hash);
        const int64_t length = (int64_t)(table->straws[hash & UINT16_MAX] / member->weight);
        draw->winner = length < least ? member->item : draw->winner;
        least = length < least ? length : least;
    }
}

struct straw_lanes {
    double straws[LANES], weights[LANES]; /* of the members at hand */
    double least[LANES], winners[LANES];  /* the shortest length so far, and its member's index */
};

/* A floor and a choice, in forms that compile to vector code without branches. */
__attribute__((always_inline)) static inline void keep_shortest(struct straw_lanes *s, double index)
{
    for (size_t lane = 0; lane < LANES; lane++) {
        const double quotient = s->straws[lane] / s->weights[lane];
        const double nearest = quotient + 0x1p52 - 0x1p52;
        const double length = nearest + (quotient < nearest ? -1.0 : 0.0);
        const double challenger = length < s->least[lane] ? index : 0;
        s->winners[lane] = challenger > s->winners[lane] ? challenger : s->winners[lane];
        s->least[lane] = length < s->least[lane] ? length : s->least[lane];
    }
}

/* As draw_one(), for up to LANES. One with no members left repeats its last, to no effect. */
__attribute__((always_inline)) static inline void
draw_lanes(const struct hs_straw2_table *table, struct hs_straw2_draw *draws, size_t count)
{
    lanes inputs = {0};
    lanes tries = {0};
    lanes ids = {0};
    struct straw_lanes state;
    size_t most = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        state.weights[lane] = state.straws[lane] = 1;
        state.least[lane] = INFINITY;
        state.winners[lane] = 0;
    }
    for (size_t lane = 0; lane < count; lane++) {
        inputs[lane] = draws[lane].x;
        tries[lane] = draws[lane].r;
        most = draws[lane].count > most ? draws[lane].count : most;
    }
    for (size_t i = 0; i < most; i++) {
        for (size_t lane = 0; lane < count; lane++) {
            const struct hs_straw2_member *member =
                draws[lane].members + (i < draws[lane].count ? i : draws[lane].count - 1);
            ids[lane] = (uint32_t)member->id;
            state.weights[lane] = member->weight;
        }
        lanes a = inputs;
        lanes c = tries;
        lanes x = (lanes){0} + FILLER_X;
        lanes y = (lanes){0} + FILLER_Y;
        lanes hash = SEED ^ a ^ ids ^ c;
        MIX_THREE(a, ids, c, x, y, hash);
        for (size_t lane = 0; lane < count; lane++)
            state.straws[lane] = table->straws[hash[lane] & UINT16_MAX];
        keep_shortest(&state, (double)i);
    }
    for (size_t lane = 0; lane < count; lane++)
        draws[lane].winner = draws[lane].members[(int64_t)state.winners[lane]].item;
}

#define DEFINE_LEVEL(target, name)                                                             \
    target static void name(const struct hs_straw2_table *table, struct hs_straw2_draw *draws, \
                            size_t count)                                                      \
    {                                                                                          \
        draw_lanes(table, draws, count);                                                       \
    }

DEFINE_LEVEL(, draw_plain)
#ifdef HS_X86_KERNELS
DEFINE_LEVEL(AVX2, draw_avx2)
DEFINE_LEVEL(AVX512, draw_avx512)
#else
#define draw_avx2 draw_plain
#define draw_avx512 draw_plain
#endif

void hs_straw2(const struct hs_straw2_table *table, enum hs_simd simd, struct hs_straw2_draw *draws,
               size_t count)
{
    static void (*const levels[])(const struct hs_straw2_table *, struct hs_straw2_draw *,
                                  size_t) = {
        [HS_SIMD_SCALAR] = draw_plain, [HS_SIMD_AVX2] = draw_avx2, [HS_SIMD_AVX512] = draw_avx512};
    size_t done = 0;
    for (; done + FEWEST_LANES <= count; done += LANES)
        levels[simd](table, draws + done, count - done < LANES ? count - done : LANES);
    for (; done < count; done++)
        draw_one(table, &draws[done]);
}
