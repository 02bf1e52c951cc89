#include "bake/regions/hierarchy.h"

#include <string.h>
#include <strings.h>

/* A subject's deep structures are worth grouping, however many unknown parcels stand beside them.
 */
static bool has_lobes(const RegionTable *table, const bool *is_present) {
    const size_t enough_known = 30;
    size_t present = 0, known = 0;
    for (size_t row = 1; row < table->count; row++) {
        present += is_present[row];
        known += is_present[row] && table->items[row].meaning.is_known;
    }
    return 2 * known > present || known >= enough_known;
}

static Lineage lineage_of(Arena *arena, uint16_t row, const RegionMeaning *meaning,
                          bool with_lobe) {
    static const Group sides[] = {[SIDE_LEFT] = {"left", "Left hemisphere"},
                                  [SIDE_RIGHT] = {"right", "Right hemisphere"},
                                  [SIDE_COUNT] = {"bilateral", "Bilateral"}};
    Group side = sides[meaning->side];
    Group lobe = {text_format(arena, "%s-%s", side.name, lobe_name(meaning->lobe)),
                  regions_sided_title(arena, lobe_title(meaning->lobe), meaning->side)};
    return (Lineage){row, with_lobe ? 2 : 1, {side, lobe}};
}

LineageList hierarchy_built_in(Arena *arena, const RegionTable *table, const bool *is_present) {
    static const int sides[] = {SIDE_LEFT, SIDE_COUNT, SIDE_RIGHT};
    bool with_lobes = has_lobes(table, is_present);
    LineageList lineages = {0};
    for (size_t s = 0; s < COUNT_OF(sides); s++)
        for (Lobe lobe = 0; lobe < (with_lobes ? LOBE_COUNT : 1); lobe++)
            for (size_t row = 1; row < table->count; row++) {
                const RegionMeaning *meaning = &table->items[row].meaning;
                if (is_present[row] && meaning->side == sides[s] &&
                    (!with_lobes || meaning->lobe == lobe))
                    list_push(arena, &lineages,
                              lineage_of(arena, (uint16_t)row, meaning, with_lobes));
            }
    return lineages;
}

/* ---- Nodes ---- */

typedef struct {
    Arena *arena;
    const RegionTable *table;
    const LineageList *lineages;
    bool *is_placed;
    NodeList nodes;
} Tree;

/* Whether two regions lie in the same groups, down to `depth`. */
static bool share_groups(const Lineage *a, const Lineage *b, int depth) {
    if (a->group_count < depth || b->group_count < depth) return false;
    for (int level = 0; level < depth; level++)
        if (strcasecmp(a->groups[level].name, b->groups[level].name) != 0) return false;
    return true;
}

/* Adds all that lies in the group that `first`, the earliest of them, has at that depth. */
static void add_members(Tree *tree, uint32_t parent, size_t first, int depth) {
    const Lineage *lineages = tree->lineages->items;
    for (size_t at = first; at < tree->lineages->count; at++) {
        const Lineage *own = &lineages[at];
        if (tree->is_placed[at] || !share_groups(own, &lineages[first], depth)) continue;
        if (own->group_count > depth) {
            Group group = own->groups[depth];
            list_push(tree->arena, &tree->nodes, (Node){group.name, group.title, parent, 0});
            add_members(tree, (uint32_t)tree->nodes.count - 1, at, depth + 1);
            continue;
        }
        const RegionMeaning *meaning = &tree->table->items[own->row].meaning;
        const char *title = regions_sided_title(tree->arena, meaning->title, meaning->side);
        list_push(tree->arena, &tree->nodes, (Node){meaning->name, title, parent, own->row});
        tree->is_placed[at] = true;
    }
}

/* Settings part names with these, and scene files start comments with the last. */
static const char *plain_name(Arena *arena, const char *name) {
    TextList words = text_split(arena, name, " \t\n,:=#");
    return words.count ? texts_join(arena, words, "-") : "region";
}

static bool is_taken(const Node *nodes, size_t count, const char *name, size_t but) {
    for (size_t other = 0; other < count; other++)
        if (other != but && strcasecmp(nodes[other].name, name) == 0) return true;
    return strcasecmp(name, "none") == 0 || strcasecmp(name, "auto") == 0;
}

/* Groups of one name take their parents' names before it; what still clashes takes a number. */
static void make_names_unique(Arena *arena, Node *nodes, size_t count) {
    bool *is_shared = arena_array(arena, bool, count);
    for (size_t n = 0; n < count; n++) nodes[n].name = plain_name(arena, nodes[n].name);
    for (size_t n = 1; n < count; n++)
        is_shared[n] = nodes[n].row == 0 && is_taken(nodes, count, nodes[n].name, n);
    for (size_t n = 1; n < count; n++) {
        const char *name = nodes[n].name;
        if (is_shared[n]) name = text_format(arena, "%s-%s", nodes[nodes[n].parent].name, name);
        nodes[n].name = name;
        for (int number = 2; is_taken(nodes, n, nodes[n].name, n); number++)
            nodes[n].name = text_format(arena, "%s-%d", name, number);
    }
}

NodeList hierarchy_nodes(Arena *arena, const RegionTable *table, const LineageList *lineages) {
    Tree tree = {arena, table, lineages, arena_array(arena, bool, lineages->count)};
    list_push(arena, &tree.nodes, (Node){"brain", "Brain"});
    add_members(&tree, 0, 0, 0);
    make_names_unique(arena, tree.nodes.items, tree.nodes.count);
    return tree.nodes;
}
