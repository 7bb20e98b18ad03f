/* Replays the steps of a journal on a list of nodes. */
#include "sim/model/journal.h"

bool listed_nodes_init(struct listed_nodes *list, const struct journal *journal, size_t most_nodes,
                       struct hs_arena *memory, struct hs_error *error)
{
    list->nodes = hs_arena_alloc(memory, most_nodes, sizeof *list->nodes, error);
    list->count = journal->start.count;
    for (size_t i = 0; list->nodes && i < most_nodes; i++)
        list->nodes[i] = i < list->count ? journal->start.nodes[i]
                                         : (struct hs_node){"", .weight = 1, .state = HS_GONE};
    return list->nodes != NULL;
}

void listed_nodes_apply(struct listed_nodes *list, const struct journal_entry *step)
{
    for (size_t i = 0; i < step->nodes.count; i++) {
        const hs_node_id node = step->nodes.nodes[i];
        list->nodes[node] = step->states[i];
        list->count = node < list->count ? list->count : node + 1;
    }
}
