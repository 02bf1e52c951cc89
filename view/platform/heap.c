/* A software renderer keeps its buffers on the heap, and allocates and frees megabytes in every
 * frame. At a page fault for every 4 KB that is a third of the time to the first picture, so the
 * heap keeps what is freed, and grows in huge pages. An untouched reserve costs nothing. */
#include "view/platform/heap.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MB = 1 << 20, RESERVE = 192 * MB, USUAL_TOP_PAD = MB / 8 };

void heap_prepare(void) {
    mallopt(M_TRIM_THRESHOLD, 256 * MB);
    mallopt(M_MMAP_THRESHOLD, 32 * MB);

    char *start = sbrk(0);
    start += -(uintptr_t)start % (uintptr_t)getpagesize();
    mallopt(M_TOP_PAD, RESERVE);
    void *volatile grows_the_heap = malloc(MB);
    free(grows_the_heap);
    mallopt(M_TOP_PAD, USUAL_TOP_PAD);
    char *end = sbrk(0);
    if (end > start) madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
}

/* The advice changes no byte, and a kernel before 5.14 refuses it. */
static void *fetch_pages(void *size) {
    enum { POPULATE_WRITE = 23, HUGE_PAGE = 2 * MB };
    char *page = (char *)sbrk(0) - RESERVE;
    page -= (uintptr_t)page % HUGE_PAGE;
    for (char *end = page + (size_t)size; page < end; page += HUGE_PAGE)
        if (madvise(page + HUGE_PAGE, HUGE_PAGE, POPULATE_WRITE) != 0) break;
    return NULL;
}

void heap_fetch_pages(double pixel_count) {
    const double least_bytes = 16 * MB, bytes_per_pixel = 80;
    size_t size = (size_t)fmin(least_bytes + bytes_per_pixel * pixel_count, RESERVE - 8 * MB);
    pthread_t thread;
    if (pthread_create(&thread, NULL, fetch_pages, (void *)size) == 0) pthread_detach(thread);
}
#else
void heap_prepare(void) {}

void heap_fetch_pages(double pixel_count) {
    (void)pixel_count;
}
#endif
