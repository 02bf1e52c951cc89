#include "view/render/embedded.h"

#include <assert.h>

#include "common/text.h"

const EmbeddedFile *embedded_find(const char *name) {
    const EmbeddedFile *file = embedded_files;
    while (file->name && !text_equal(file->name, name)) file++;
    assert(file->name);
    return file;
}
