/* Measures a program's own memory, apart from its graphics driver's. Loaded with LD_PRELOAD, it
 * counts the heap blocks that the program and the libraries named below ask for. At the end it
 * appends their peak, plus the program's static data, in bytes, to the file $HEAP_METER_REPORT. */
#include <link.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *next_malloc(size_t size) __asm__("__libc_malloc");
void *next_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *next_realloc(void *block, size_t size) __asm__("__libc_realloc");
void next_free(void *block) __asm__("__libc_free");

static const char *const OWN_LIBRARIES[] = {"libhdf5", "libdeflate", "libimgui", "libstb"};

/* A counted block ends with its own address, scrambled with this. */
static const uintptr_t MARK = 0x9e3779b97f4a7c15u;

static struct {
    struct {
        uintptr_t start, size;
    } code[64];
    size_t code_count;
    long bytes, peak_bytes;
} meter;

static void count_bytes(long change) {
    long bytes = __atomic_add_fetch(&meter.bytes, change, __ATOMIC_RELAXED);
    if (bytes > meter.peak_bytes) meter.peak_bytes = bytes;
}

static int note_object(struct dl_phdr_info *object, size_t size, void *unused) {
    (void)size, (void)unused;
    bool is_own = object->dlpi_name[0] == '\0';
    for (size_t i = 0; i < sizeof OWN_LIBRARIES / sizeof *OWN_LIBRARIES; i++)
        is_own |= strstr(object->dlpi_name, OWN_LIBRARIES[i]) != NULL;
    for (int i = 0; is_own && i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD) continue;
        if (segment->p_flags & PF_W) count_bytes((long)segment->p_memsz);
        if (!(segment->p_flags & PF_X)) continue;
        meter.code[meter.code_count].start = object->dlpi_addr + segment->p_vaddr;
        meter.code[meter.code_count++].size = segment->p_memsz;
    }
    return 0;
}

__attribute__((constructor)) static void start_meter(void) {
    dl_iterate_phdr(note_object, NULL);
}

__attribute__((destructor)) static void report(void) {
    const char *path = getenv("HEAP_METER_REPORT");
    FILE *file = path ? fopen(path, "a") : NULL;
    if (!file) return;
    fprintf(file, "%ld\n", meter.peak_bytes);
    fclose(file);
}

static uintptr_t *mark_of(void *block) {
    return (uintptr_t *)((char *)block + malloc_usable_size(block)) - 1;
}

static void *counted(void *block, const void *caller) {
    for (size_t i = 0; block && i < meter.code_count; i++)
        if ((uintptr_t)caller - meter.code[i].start < meter.code[i].size) {
            *mark_of(block) = (uintptr_t)block ^ MARK;
            count_bytes((long)malloc_usable_size(block));
        }
    return block;
}

static void *uncounted(void *block) {
    if (block && *mark_of(block) == ((uintptr_t)block ^ MARK)) {
        *mark_of(block) = 0;
        count_bytes(-(long)malloc_usable_size(block));
    }
    return block;
}

void *malloc(size_t size) {
    return counted(next_malloc(size + sizeof MARK), __builtin_return_address(0));
}

void *calloc(size_t nmemb, size_t size) {
    return counted(next_calloc(1, nmemb * size + sizeof MARK), __builtin_return_address(0));
}

void *realloc(void *ptr, size_t size) {
    return counted(next_realloc(uncounted(ptr), size + sizeof MARK), __builtin_return_address(0));
}

void free(void *ptr) {
    next_free(uncounted(ptr));
}
