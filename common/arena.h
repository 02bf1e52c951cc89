/* The one clean-up idiom. Memory belongs to an arena and is freed with it: a function puts its
 * results in the arena that it is given, and its working arrays in a SCRATCH of its own, which is
 * freed on every way out of the block. Threads may share an arena.
 *
 * Allocation does not fail. Readers bound every size that comes from outside, so running out of
 * memory is the machine's fault, and ends the program with one line and status 1. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Arena {
    struct ArenaBlock *newest;
    int lock;
} Arena;

#define SCRATCH(name) __attribute__((cleanup(arena_free))) Arena name = {0}

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Zeroed, and never NULL, even for a count of 0. */
#define arena_array(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))
#define arena_new(arena, Type) arena_array(arena, Type, 1)

void *arena_alloc(Arena *arena, size_t count, size_t item_size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size);

/* Starts on a 64-byte boundary, for vector kernels. It cannot be resized. */
void *arena_alloc_aligned(Arena *arena, size_t count, size_t item_size);

/* Like realloc, for NULL or a result of arena_alloc. What is added is not zeroed. */
void *arena_resize(Arena *arena, void *items, size_t count, size_t item_size)
    __attribute__((returns_nonnull));

/* Has release(resource) called when the arena is freed, newest first: for files, mappings and
 * libraries' handles. */
void arena_defer(Arena *arena, void (*release)(void *), void *resource);

/* Has another arena freed with this one. It may be freed and used again before that. */
void arena_adopt(Arena *arena, Arena *other);

/* Leaves the arena empty and usable. */
void arena_free(Arena *arena);

/* A growing array: `typedef LIST(Peak) PeakList;`, start from {0}, then list_push. */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        __typeof__(Type) *items;                                                                   \
        size_t count, capacity;                                                                    \
    }

#define list_push(arena, list, ...)                                                                \
    ((list)->items = list_make_room(arena, (list)->items, (list)->count, &(list)->capacity,        \
                                    sizeof(__typeof__(*(list)->items))),                           \
     (list)->items[(list)->count] = (__VA_ARGS__), (void)(list)->count++)

static inline void *list_make_room(Arena *arena, void *items, size_t count, size_t *capacity,
                                   size_t item_size) {
    if (items && count < *capacity) return items;
    *capacity = count < 8 ? 16 : 2 * count;
    return arena_resize(arena, items, *capacity, item_size);
}
