#include "view/ui/gui/typefaces.h"

#include "view/ui/gui/gui.h"

static const float tallest_pixels = 400; /* taller type is magnified, or the atlas would not fit */

static void release(void *typefaces) {
    typefaces_begin_frame(typefaces);
    typefaces_drop_unused(typefaces);
}

Typefaces *typefaces_create(Arena *arena) {
    Typefaces *typefaces = arena_new(arena, Typefaces);
    typefaces->arena = arena;
    arena_defer(arena, release, typefaces);
    return typefaces;
}

/* True if it is new. */
static bool add_character(Typeface *face, uint16_t character) {
    for (size_t i = 0; face->ranges.items[i]; i += 2)
        if (face->ranges.items[i] == character) return false;
    face->ranges.items[face->ranges.count - 1] = character;
    list_push(&face->arena, &face->ranges, character);
    list_push(&face->arena, &face->ranges, 0);
    return true;
}

static Typeface *face_of_height(Typefaces *typefaces, float height) {
    for (size_t i = 0; i < typefaces->faces.count; i++)
        if (typefaces->faces.items[i].height == height) return &typefaces->faces.items[i];
    Typeface face = {height};
    list_push(&face.arena, &face.ranges, 0);
    add_character(&face, ' ');
    add_character(&face, GUI_MISSING_CHARACTER);
    list_push(typefaces->arena, &typefaces->faces, face);
    typefaces->lacks_glyphs = true;
    return &typefaces->faces.items[typefaces->faces.count - 1];
}

void *typefaces_use(Typefaces *typefaces, float height, const char *text) {
    Typeface *face = face_of_height(typefaces, min_float(height, tallest_pixels));
    face->is_in_use = true;
    while (*text) typefaces->lacks_glyphs |= add_character(face, gui_next_character(&text));
    return face->font;
}

void typefaces_drop_unused(Typefaces *typefaces) {
    size_t kept = 0;
    for (size_t i = 0; i < typefaces->faces.count; i++) {
        Typeface *face = &typefaces->faces.items[i];
        if (face->is_in_use)
            typefaces->faces.items[kept++] = *face;
        else
            arena_free(&face->arena);
    }
    typefaces->faces.count = kept;
}

void typefaces_begin_frame(Typefaces *typefaces) {
    for (size_t i = 0; i < typefaces->faces.count; i++) typefaces->faces.items[i].is_in_use = false;
}
