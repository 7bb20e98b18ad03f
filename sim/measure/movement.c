/* Sums over a step's tally. */
#include "sim/measure/movement.h"

/*
 * With fewer live nodes than replicas, the two states differ in their number of copies. Movement is
 * then a fraction of the state that has more.
 */
struct movement sum_movement(const struct tally *tally, const struct moves *moves)
{
    amount gave = 0;
    amount took = 0;
    amount held = 0;
    for (size_t node = 0; node < tally->node_count; node++) {
        gave += moves->gave[node];
        took += moves->took[node];
        held += tally->held[node];
    }
    return gave > took ? (struct movement){gave, held + gave - took}
                       : (struct movement){took, held};
}

double fraction_moved(const struct tally *tally, const struct moves *moves)
{
    const struct movement movement = sum_movement(tally, moves);
    return (double)movement.moved / (double)movement.whole;
}

amount largest_transfer(const struct tally *tally)
{
    const struct moves *step = &tally->step;
    amount largest = 0;
    for (size_t node = 0; node < tally->node_count; node++) {
        if (step->gave[node] > largest && !(tally->roles[node] & ROLE_UNREACHABLE))
            largest = step->gave[node];
        if (step->took[node] > largest)
            largest = step->took[node];
    }
    return largest;
}

amount largest_refill(const struct tally *tally)
{
    amount largest = 0;
    for (size_t node = 0; node < tally->node_count; node++)
        if ((tally->roles[node] & (ROLE_EMPTY | ROLE_UNREACHABLE)) == ROLE_EMPTY &&
            tally->held[node] > largest)
            largest = tally->held[node];
    return largest;
}

size_t count_nonzero(const amount *amounts, size_t count)
{
    size_t nonzero = 0;
    for (size_t i = 0; i < count; i++)
        nonzero += amounts[i] != 0;
    return nonzero;
}
