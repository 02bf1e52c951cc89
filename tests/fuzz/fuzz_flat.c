#include "formats/surface/flat.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    static const Face faces[] = {{{0, 1, 2}}, {{0, 2, 3}}, {{0, 3, 1}}, {{1, 3, 2}}};
    static const Vec3 positions[4];
    const Mesh whole = {positions, faces, 4, COUNT_OF(faces)};
    Mesh flat;
    Error error = {0};
    if (!fuzz_check(flat_read(&scratch, fuzz_file(data, size, ""), &whole, &flat, &error), &error))
        return 0;
    assert(flat.vertex_count == whole.vertex_count && flat.face_count > 0);
    for (uint32_t f = 0; f < flat.face_count; f++)
        for (int c = 0; c < 3; c++) assert(vec3_is_finite(flat.positions[flat.faces[f].corner[c]]));
    return 0;
}
