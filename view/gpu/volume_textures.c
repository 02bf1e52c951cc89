/* Each volume has two rows in the table of transfer functions: emission and absorption by value,
 * and their running integrals, from which two look-ups give the mean over a step (the integral
 * functions of Engel, Kraus and Ertl 2001). */
#include "view/gpu/volume_textures.h"

#include <xxhash.h>

#include "view/gpu/textures.h"

/* The entries nearest to 0 are always clear. */
enum { CLEAR_AROUND_ZERO = 3 };

typedef struct {
    Vec3 emission;
    float absorption;
} TableEntry;

typedef struct {
    Color color;
    uint8_t alpha;
} Texel;

static const char *truth(bool value) {
    return value ? "true" : "false";
}

static void append_list(TextBuilder *macros, const char *name, size_t first, size_t end) {
    text_append(macros, " %s(DO)=", name);
    for (size_t n = first; n < end; n++)
        text_append(macros, "DO(KIND_%zu,volume_%zu,values_%zu,regions_%zu,trail_%zu)", n, n, n, n,
                    n);
}

void volume_macros(TextBuilder *macros, const Frame *frame, const VolumeSet *volumes) {
    const Cut *cut = &frame->plan->cut;
    size_t first_map = volumes->count > 0 && volumes->items[0]->id == VOLUME_ANATOMY;
    text_append(macros, " VOLUMES=%zu ANATOMY=%zu PLANE_ONLY=%d HIDDEN_SIDE=%d", volumes->count,
                first_map, cut_kind(cut) != CUT_BY_ANY, frame->content->has_hidden_side);
    append_list(macros, "EACH_VOLUME", 0, volumes->count);
    append_list(macros, "EACH_MAP", first_map, volumes->count);
    text_append(macros, " EACH_CLIP(DO)=");
    for (size_t n = 0; n < volumes->count; n++)
        if (volumes->items[n]->regions.serial) text_append(macros, "DO(regions_%zu)", n);
    for (size_t n = 0; n < volumes->count; n++) {
        const ShownVolume *volume = volumes->items[n];
        if (!volume->regions.serial) text_append(macros, " regions_%zu=values_%zu", n, n);
        text_append(macros, " KIND_%zu=Kind(%zu,%d,%s,%s,%s,%s)", n, n, volume->look.mode,
                    truth(volume->look.cut == SWITCH_ON && cut_is_on(cut)),
                    truth(volume->regions.serial), truth(volume->selection.serial),
                    truth(volume->drawn.is_regions));
    }
}

bool volume_textures_fit(const VolumeSet *volumes, int other_textures, Error *error) {
    int needed = other_textures + 1;  /* the transfer functions */
    bool has_selection = gpu_is_es(); /* a browser counts its sampler even unused */
    for (size_t n = 0; n < volumes->count; n++) {
        needed += 1 + (volumes->items[n]->regions.serial != 0);
        has_selection |= volumes->items[n]->selection.serial != 0;
    }
    needed += has_selection;
    int units = clamp_int(gpu_limit(GL_MAX_TEXTURE_IMAGE_UNITS), 0,
                          gpu_limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) - 1);
    return needed <= units ||
           fail(error,
                "this picture needs %d textures at once, and the graphics driver holds %d; "
                "show fewer maps or objects, or clip fewer maps by regions",
                needed, units);
}

static bool upload(Upload *held, unsigned serial, const Grid *grid, GLenum format, const void *data,
                   Error *error) {
    if (held->serial == serial) return true;
    arena_free(&held->arena);
    *held = (Upload){0};
    TextureSpec spec = {.format = format, .is_smooth = true, .data = data};
    if (serial && !gpu_volume(&held->arena, grid, spec, &held->name, error)) return false;
    held->serial = serial;
    return true;
}

/* Each voxel of a slice, and then half the differences across it. */
static void fill_gradients(const ByteVolume *volume, int k, uint8_t (*texels)[4]) {
    const Grid *grid = &volume->grid;
    const ptrdiff_t strides[3] = {1, grid->size[0], (ptrdiff_t)grid->size[0] * grid->size[1]};
    const uint8_t *voxel = volume->values + k * strides[2];
    for (int j = 0; j < grid->size[1]; j++)
        for (int i = 0; i < grid->size[0]; i++, voxel++, texels++) {
            const int at[3] = {i, j, k};
            (*texels)[0] = *voxel;
            for (int axis = 0; axis < 3; axis++) {
                int before = at[axis] > 0 ? voxel[-strides[axis]] : 0;
                int after = at[axis] + 1 < grid->size[axis] ? voxel[strides[axis]] : 0;
                (*texels)[1 + axis] = (uint8_t)(GRADIENT_ZERO + (after - before) / 2);
            }
        }
}

static bool upload_steps(Upload *held, const ShownVolume *volume, Error *error) {
    SCRATCH(scratch);
    const Speck *specks = volume->bricks.specks.items;
    size_t count = volume->bricks.specks.count;
    uint64_t fingerprint = count ? XXH3_64bits(specks, count * sizeof *specks) : 0;
    if (held->serial == volume->serial && held->fingerprint == fingerprint) return true;
    const DrawnVolume *drawn = &volume->drawn;
    int16_t *copy =
        count ? arena_copy(&scratch, drawn->steps, grid_count(&drawn->grid), sizeof *copy) : NULL;
    for (size_t n = 0; n < count; n++) copy[specks[n].index] = (int16_t)specks[n].step;
    held->serial = 0;
    if (!upload(held, volume->serial, &drawn->grid, GPU_SIGNED_SHORTS, copy ? copy : drawn->steps,
                error))
        return false;
    held->fingerprint = fingerprint;
    return true;
}

/* Numbers cannot be blended, so numbered regions go up as their colours, premultiplied. */
static bool upload_colors(Upload *held, const ShownVolume *volume, bool spreads, Error *error) {
    SCRATCH(scratch);
    uint64_t colors = color_scale_fingerprint(&volume->scale, volume->serial);
    if (held->serial == volume->serial && held->fingerprint == colors) return true;
    DrawnVolume spread = volume->drawn, *drawn = &spread;
    if (spreads && volume->info.site_kind == SITES_VERTICES)
        spread.steps = shown_sites_spread(&scratch, &volume->sites, spread.steps);
    size_t count = grid_count(&drawn->grid);
    Texel *texels = arena_array(&scratch, Texel, count);
    for (size_t at = 1; at < count; at++) {
        float number = drawn->steps[at] * drawn->unit;
        if (drawn->steps[at] == drawn->steps[at - 1])
            texels[at] = texels[at - 1];
        else if (drawn->steps[at] && color_scale_shows(&volume->scale, number))
            texels[at] =
                (Texel){color_of_shares(color_scale_color(&volume->scale, number)), UINT8_MAX};
    }
    held->serial = 0;
    if (!upload(held, volume->serial, &drawn->grid, GL_RGBA8, texels, error)) return false;
    held->fingerprint = colors;
    return true;
}

/* A lit anatomy goes up with its gradients, a slice at a time, so that no copy of it is held. */
static bool upload_values(Upload *held, const Frame *frame, const ShownVolume *volume,
                          Error *error) {
    SCRATCH(scratch);
    const Grid *grid = &volume->drawn.grid;

    if (!volume->bytes) return upload_steps(held, volume, error);
    if (volume->look.mode != MODE_LIT) {
        arena_free(&held->arena);
        *held = (Upload){0};
        return textures_anatomy(frame, &held->name, error);
    }
    if (held->serial == volume->serial && held->has_gradients) return true;
    held->serial = 0;
    if (!upload(held, volume->serial, grid, GL_RGBA8, NULL, error)) return false;
    uint8_t(*texels)[4] =
        arena_alloc(&scratch, (size_t)grid->size[0] * (size_t)grid->size[1], sizeof *texels);
    for (int k = 0; k < grid->size[2]; k++) {
        fill_gradients(&(ByteVolume){*grid, volume->bytes}, k, texels);
        glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, k, grid->size[0], grid->size[1], 1, GL_RGBA,
                        GL_UNSIGNED_BYTE, texels);
    }
    held->has_gradients = true;
    return true;
}

static bool upload_mask(Upload *held, const KeptMask *kept, Error *error) {
    return upload(held, kept->serial, &kept->mask.grid, GL_R8, kept->mask.values, error);
}

/* The value that the texture's 1 stands for. */
static float full_value(const ShownVolume *volume) {
    return volume->drawn.unit * (volume->bytes ? UINT8_MAX : DRAWN_MAX_STEP);
}

/* The values that one entry spans, for a sign. An outlier does not thin the table where the colours
 * are. The threshold falls just between two pairs of entries, so that what is drawn is exactly what
 * passes it. */
static float table_cell(const ShownVolume *volume, float sign) {
    const ColorRun *run = color_scale_run(&volume->scale, sign);
    float cell =
        min_float(1.01f * full_value(volume), 2 * fabsf(run->to)) / (0.5f * TRANSFER_ENTRIES);
    float pairs = floorf(fabsf(run->from) / (2 * cell));
    return pairs >= 1 ? fabsf(run->from) / (2 * pairs)
                      : max_float(cell, volume->drawn.unit / TRANSFER_ENTRIES);
}

static void fill_table(const ShownVolume *volume, TableEntry *by_value, TableEntry *integral) {
    const float cells[] = {table_cell(volume, 1), table_cell(volume, -1)};
    double sums[4] = {0};
    for (int n = 0; n < TRANSFER_ENTRIES; n++) {
        integral[n] = (TableEntry){vec3_of(sums[0], sums[1], sums[2]), (float)sums[3]};
        float from_zero = n + 0.5f - 0.5f * TRANSFER_ENTRIES;
        float cell = cells[from_zero < 0];
        float absorption = volume_absorption(volume, from_zero * cell);
        if (absorption == 0 || fabsf(from_zero) < CLEAR_AROUND_ZERO) continue;
        Vec3 emission = vec3_scale(color_scale_color(&volume->scale, from_zero * cell), absorption);
        by_value[n] = (TableEntry){emission, absorption};
        for (int channel = 0; channel < 3; channel++) sums[channel] += emission.raw[channel];
        sums[3] += absorption;
    }
}

static void update_tables(VolumeTextures *textures, const Frame *frame, const VolumeSet *volumes) {
    SCRATCH(scratch);
    uint64_t hash = 0;
    for (size_t n = 0; n < volumes->count; n++) {
        float reach = full_value(volumes->items[n]);
        hash =
            volume_fingerprint(volumes->items[n], XXH3_64bits_withSeed(&reach, sizeof reach, hash));
    }
    if (textures->transfer && hash == textures->transfer_hash) return;
    textures->transfer_hash = hash;
    TableEntry *rows = arena_array(&scratch, TableEntry, 2 * volumes->count * TRANSFER_ENTRIES);
    for (size_t n = 0; n < volumes->count; n++)
        fill_table(volumes->items[n], rows + 2 * n * TRANSFER_ENTRIES,
                   rows + (2 * n + 1) * TRANSFER_ENTRIES);
    gpu_texture_set(
        frame->arena, &textures->transfer,
        (TextureSpec){{TRANSFER_ENTRIES, 2 * (int)volumes->count}, GL_RGBA32F, false, rows});
}

/* A colour, and the level in the texture's units: out of reach if the sign is hidden. */
static void set_iso(const Program *program, const char *name, const ShownVolume *volume,
                    float sign) {
    const ColorRun *run = color_scale_run(&volume->scale, sign);
    float along = volume->bytes ? 0.85f : 0.3f; /* bright enough to be shaded */
    float at_level = color_scale_share(&volume->scale, sign * volume->look.level);
    program_set_vec4(program, name, ramp_at(&run->ramp, max_float(at_level, along)),
                     !run->is_shown             ? 4
                     : volume->drawn.is_regions ? 0.5f
                                                : volume_level(volume, sign) / full_value(volume));
}

/* As a share of `full`: out of reach if the sign is hidden, and never 0. */
static float threshold_share(const ShownVolume *volume, float sign, float full) {
    const ColorRun *run = color_scale_run(&volume->scale, sign);
    return !run->is_shown
               ? 4
               : max_float(volume->scale.has_threshold ? fabsf(run->from) / full : 0, 1e-9f);
}

static double mean_voxel_mm(const Grid *grid) {
    return cbrt(grid_voxel_mm3(grid));
}

/* From the rise along each of the grid's axes to the fall across a voxel, in world space. */
static Affine slope_from_gradient(const Grid *grid) {
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel), slope = affine_identity();
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            slope.m[row][column] = -mean_voxel_mm(grid) * voxel_from_world.m[column][row];
    return slope;
}

/* What lies in the cortex would only roughen the paint on it. */
static float share_in_air(const Frame *frame, const ShownVolume *volume) {
    bool is_painted = frame->plan->glow_range != GLOW_EVERYWHERE;
    return is_painted && shown_volume_is_on_sites(volume) ? 0 : volume->share_in_air;
}

static void set_uniforms(const Program *program, const Frame *frame, size_t n,
                         const ShownVolume *volume) {
    SCRATCH(scratch);
#define MEMBER(name) text_format(&scratch, "volume_%zu." name, n)
    const Grid *grid = &volume->drawn.grid;
    program_set_affine(program, MEMBER("texture_from_world"), gpu_texture_from_world(grid));
    const float past_rounding = 1.00001f; /* a value that equals the threshold is active */
    float full = past_rounding * full_value(volume);
    program_set_vec4(program, MEMBER("table"),
                     vec3_of(full / table_cell(volume, 1), full / table_cell(volume, -1),
                             volume->absorption_per_mm),
                     share_in_air(frame, volume));
    program_set_float(program, MEMBER("voxel_mm"), mean_voxel_mm(grid));
    program_set_vec2(program, MEMBER("opacity"), volume->look.opacity, volume->paint_opacity);
    program_set_vec2(program, MEMBER("thresholds"), threshold_share(volume, 1, full),
                     threshold_share(volume, -1, full));
    set_iso(program, MEMBER("iso_positive"), volume, 1);
    set_iso(program, MEMBER("iso_negative"), volume, -1);
    program_set_float(program, MEMBER("regions_sign"), volume->look.clip == CLIP_KEEP ? 1 : -1);
    if (volume->regions.serial)
        program_set_affine(program, MEMBER("regions_from_world"),
                           gpu_texture_from_world(&volume->regions.mask.grid));
    if (volume->selection.serial)
        program_set_affine(program, "selection_from_world",
                           gpu_texture_from_world(&volume->selection.mask.grid));
    if (volume->id == VOLUME_ANATOMY)
        program_set_affine(program, "slope_from_gradient", slope_from_gradient(grid));
#undef MEMBER
}

static bool bind_volume(VolumeTextures *textures, const Frame *frame, size_t n,
                        const ShownVolume *volume, const Program *program, Error *error) {
    SCRATCH(scratch);
    Upload *values = &textures->slots[n].values, *regions = &textures->slots[n].regions;
    Upload *selection = &textures->slots[n].selection;

    if (!(volume->drawn.is_regions ? upload_colors(values, volume, textures->spreads_ribbon, error)
                                   : upload_values(values, frame, volume, error)) ||
        !upload_mask(regions, &volume->regions, error) ||
        !upload_mask(selection, &volume->selection, error))
        return false;
    program_set_texture(program, text_format(&scratch, "values_%zu", n), GL_TEXTURE_3D,
                        values->name);
    if (regions->name)
        program_set_texture(program, text_format(&scratch, "regions_%zu", n), GL_TEXTURE_3D,
                            regions->name);
    if (selection->name) program_set_texture(program, "selection", GL_TEXTURE_3D, selection->name);
    set_uniforms(program, frame, n, volume);
    return true;
}

bool volume_textures_bind(VolumeTextures *textures, const Frame *frame, const VolumeSet *volumes,
                          const Program *program, Error *error) {
    for (size_t n = 0; !textures->is_owned && n < MOST_SHOWN_VOLUMES; n++) {
        arena_adopt(frame->arena, &textures->slots[n].values.arena);
        arena_adopt(frame->arena, &textures->slots[n].regions.arena);
        arena_adopt(frame->arena, &textures->slots[n].selection.arena);
    }
    textures->is_owned = true;
    for (size_t n = 0; n < volumes->count; n++)
        if (!bind_volume(textures, frame, n, volumes->items[n], program, error)) return false;
    update_tables(textures, frame, volumes);
    program_set_texture(program, "transfer", GL_TEXTURE_2D, textures->transfer);
    Plane hidden = frame->content->hidden_side;
    program_set_vec4(program, "hidden_side", hidden.normal, hidden.offset);
    return true;
}
