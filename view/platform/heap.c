/* A software renderer keeps its buffers on the heap, and allocates and frees megabytes in every
 * frame. At a page fault for every 4 KB that is a third of the time to the first picture, so the
 * heap keeps what is freed, and grows in huge pages. An untouched reserve costs nothing. */
#include "view/platform/heap.h"

#include <stdint.h>
#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MB = 1 << 20, USUAL_TOP_PAD = MB / 8 };

void heap_prepare(void) {
    mallopt(M_TRIM_THRESHOLD, 256 * MB);
    mallopt(M_MMAP_THRESHOLD, 32 * MB);

    char *start = sbrk(0);
    start += -(uintptr_t)start % (uintptr_t)getpagesize();
    mallopt(M_TOP_PAD, 192 * MB);
    void *volatile grows_the_heap = malloc(MB);
    free(grows_the_heap);
    mallopt(M_TOP_PAD, USUAL_TOP_PAD);
    char *end = sbrk(0);
    if (end > start) madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
}
#else
void heap_prepare(void) {}
#endif
