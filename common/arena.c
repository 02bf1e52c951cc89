/* Each allocation is a block of its own from the C library, so that AddressSanitizer sees every
 * array's bounds and large arrays go back to the system when their arena is freed. */
#include "common/arena.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "common/error.h"

typedef struct ArenaBlock {
    struct ArenaBlock *newer, *older;
    void (*release)(void *);
    void *resource;
    max_align_t items[];
} Block;

enum { VECTOR_ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

static _Noreturn void out_of_memory(size_t count, size_t item_size) {
    fprintf(stderr, "sulcus: out of memory asking for %.0f MB; close programs or ask for more\n",
            (double)count * (double)item_size / 1e6);
    _Exit(STATUS_FAILED);
}

static size_t block_size(size_t count, size_t item_size) {
    if (item_size && count > SIZE_MAX / 2 / item_size) out_of_memory(count, item_size);
    return sizeof(Block) + count * item_size;
}

static Block *block_of(void *items) {
    return (Block *)((char *)items - offsetof(Block, items));
}

static void lock(Arena *arena) {
    while (__atomic_exchange_n(&arena->lock, 1, __ATOMIC_ACQUIRE)) continue;
}

static void unlock(Arena *arena) {
    __atomic_store_n(&arena->lock, 0, __ATOMIC_RELEASE);
}

static void *attach(Arena *arena, Block *block) {
    lock(arena);
    block->newer = NULL;
    block->older = arena->newest;
    if (block->older) block->older->newer = block;
    arena->newest = block;
    unlock(arena);
    return block->items;
}

static Block *detach(Arena *arena, Block *block) {
    lock(arena);
    if (block->older) block->older->newer = block->newer;
    *(block->newer ? &block->newer->older : &arena->newest) = block->older;
    unlock(arena);
    return block;
}

/* A large array then takes one page fault where it would take 512. It is only advice. */
static void prefer_huge_pages(char *start, size_t size) {
    size_t lead = -(uintptr_t)start % HUGE_PAGE;
    if (size >= lead + HUGE_PAGE)
        madvise(start + lead, (size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

void *arena_alloc(Arena *arena, size_t count, size_t item_size) {
    Block *block = calloc(1, block_size(count, item_size));
    if (!block) out_of_memory(count, item_size);
    prefer_huge_pages((char *)block->items, count * item_size);
    return attach(arena, block);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size) {
    void *copy = arena_alloc(arena, count, item_size);
    if (count) memcpy(copy, items, count * item_size);
    return copy;
}

void *arena_alloc_aligned(Arena *arena, size_t count, size_t item_size) {
    char *items = arena_alloc(arena, block_size(count, item_size) + VECTOR_ALIGNMENT, 1);
    return items + -(uintptr_t)items % VECTOR_ALIGNMENT;
}

void *arena_resize(Arena *arena, void *items, size_t count, size_t item_size) {
    if (!items) return arena_alloc(arena, count, item_size);
    Block *block = realloc(detach(arena, block_of(items)), block_size(count, item_size));
    if (!block) out_of_memory(count, item_size);
    return attach(arena, block);
}

void arena_defer(Arena *arena, void (*release)(void *), void *resource) {
    Block *block = block_of(arena_alloc(arena, 0, 0));
    block->release = release;
    block->resource = resource;
}

void arena_free(Arena *arena) {
    /* Resources go first, since one may live in any block. */
    for (Block *block = arena->newest; block; block = block->older)
        if (block->release) block->release(block->resource);
    while (arena->newest) {
        Block *block = arena->newest;
        arena->newest = block->older;
        free(block);
    }
}

static void free_adopted(void *other) {
    arena_free(other);
}

void arena_adopt(Arena *arena, Arena *other) {
    arena_defer(arena, free_adopted, other);
}
