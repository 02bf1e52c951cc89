#include "view/gpu/program.h"

#include <assert.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "common/file.h"
#include "view/gpu/embedded.h"

typedef struct {
    const char *key;
    Program program;
} Compiled;

struct Programs {
    Arena *arena;
    Watch *watch;
    LIST(Compiled) compiled;
};

static void delete_programs(void *resource) {
    const Programs *programs = resource;
    for (size_t i = 0; i < programs->compiled.count; i++)
        glDeleteProgram(programs->compiled.items[i].program.name);
}

Programs *programs_create(Arena *arena, Watch *watch) {
    Programs *programs = arena_new(arena, Programs);
    *programs = (Programs){arena, watch};
    arena_defer(arena, delete_programs, programs);
    return programs;
}

/* Comments are left out: GLSL 3.30 knows only a part of ASCII, and some drivers hold them to it. */
static void append_file(TextBuilder *source, const char *name, TextList *included) {
    if (texts_contain(*included, name)) return;
    list_push(source->arena, included, name);

    TextList lines = text_split(source->arena, (const char *)embedded_find(name)->data, "\n");
    for (size_t i = 0; i < lines.count; i++) {
        const char *line = lines.items[i], *comment = strstr(line, "//");
        if (text_starts_with(line, "#include"))
            append_file(source, path_name(text_split(source->arena, line, "\"").items[1]),
                        included);
        else if (!text_starts_with(line, "#pragma once"))
            text_append(source, "%.*s\n", (int)(comment ? comment - line : INT_MAX), line);
    }
}

static const char *source_of(Arena *arena, const char *name, const char *macros) {
    TextBuilder source = {.arena = arena};
    text_append(&source, "#version %s\n", gpu_is_es() ? "300 es" : "330 core");
    TextList definitions = text_split(arena, macros, " ");
    for (size_t i = 0; i < definitions.count; i++) {
        const char *macro = definitions.items[i];
        int length = (int)strcspn(macro, "=");
        text_append(&source, "#define %.*s %s\n", length, macro,
                    macro[length] ? macro + length + 1 : "");
    }
    TextList included = {0};
    append_file(&source, "precision.glsl", &included);
    append_file(&source, name, &included);
    return source.text;
}

static GLuint compile(GLenum stage, const char *name, const char *macros) {
    SCRATCH(scratch);
    const char *source = source_of(&scratch, name, macros);
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    return shader;
}

/* It asks nothing, so it does not wait for a driver that compiles elsewhere. */
static GLuint begin(ProgramSpec spec) {
    GLuint program = glCreateProgram();
    GLuint shaders[] = {compile(GL_VERTEX_SHADER, spec.vertex, spec.macros),
                        compile(GL_FRAGMENT_SHADER, spec.fragment, spec.macros)};
    for (size_t i = 0; i < COUNT_OF(shaders); i++) {
        glAttachShader(program, shaders[i]);
        glDeleteShader(shaders[i]);
    }
    glLinkProgram(program);
    return program;
}

static bool is_sampler(GLenum type) {
    return type == GL_SAMPLER_2D || type == GL_SAMPLER_3D || type == GL_UNSIGNED_INT_SAMPLER_2D ||
           type == GL_UNSIGNED_INT_SAMPLER_3D;
}

/* A driver may keep a sampler that no branch reaches and no pass sets. Left on unit 0 beside one
 * of another type, it would make every drawing an error. */
static void give_each_sampler_a_unit(Arena *arena, Program *built) {
    GLuint program = built->name;
    GLint *locations = arena_array(arena, GLint, GPU_MOST_TEXTURES);
    GLint count = 0, unit = 0;
    glGetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
    glUseProgram(program);
    for (GLint uniform = 0; uniform < count; uniform++) {
        char name[128];
        GLint length, units[GPU_MOST_TEXTURES];
        GLenum type;
        glGetActiveUniform(program, (GLuint)uniform, sizeof name, NULL, &length, &type, name);
        if (!is_sampler(type)) continue;
        assert(unit + length <= GPU_MOST_TEXTURES);
        for (GLint i = 0; i < length; i++) {
            SCRATCH(scratch);
            const char *element =
                text_format(&scratch, "%.*s[%d]", (int)strcspn(name, "["), name, i);
            locations[unit] = glGetUniformLocation(program, i ? element : name);
            units[i] = unit++;
        }
        glUniform1iv(glGetUniformLocation(program, name), length, units);
    }
    built->samplers = locations;
    built->sampler_count = unit;
}

static bool fail_in_driver(Error *error, const char *name, const char *log) {
    return fail(error, "%s: the graphics driver refused this shader: %s; try %s", name, log,
                gpu_software_advice());
}

/* The log of a program that has failed need not say what is wrong in a shader, and a browser
 * forgets a deleted one. So they are compiled again. */
static bool explain(GLuint program, ProgramSpec spec, Error *error) {
    char log[1024] = "";
    for (int is_fragment = 0; is_fragment < 2; is_fragment++) {
        const char *name = is_fragment ? spec.fragment : spec.vertex;
        GLuint shader =
            compile(is_fragment ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER, name, spec.macros);
        GLint is_compiled;
        glGetShaderiv(shader, GL_COMPILE_STATUS, &is_compiled);
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        glDeleteShader(shader);
        if (!is_compiled) return fail_in_driver(error, name, log);
    }
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return fail_in_driver(error, spec.fragment, log);
}

/* Waits for the driver, and keeps the program unless it has failed. */
static bool finish(Programs *programs, const char *key, Program *program) {
    GLint is_linked;
    glGetProgramiv(program->name, GL_LINK_STATUS, &is_linked);
    if (!is_linked) return false;
    GLuint block = glGetUniformBlockIndex(program->name, "Frame");
    if (block != GL_INVALID_INDEX) glUniformBlockBinding(program->name, block, FRAME_BLOCK_BINDING);
    give_each_sampler_a_unit(programs->arena, program);
    list_push(programs->arena, &programs->compiled,
              (Compiled){text_format(programs->arena, "%s", key), *program});
    return true;
}

void programs_print(const Programs *programs) {
    for (size_t i = 0; i < programs->compiled.count; i++) puts(programs->compiled.items[i].key);
}

static bool is_shader(const char *name, const char *ending) {
    const EmbeddedFile *file = embedded_files;
    while (file->name && !text_equal(file->name, name)) file++;
    return file->name && text_ends_with(name, ending);
}

Programs *programs_begin(Arena *arena, const char *printed) {
    Programs *begun = programs_create(arena, NULL);
    TextList keys = text_split(arena, printed, "\n");
    for (size_t i = 0; i < keys.count; i++) {
        TextList words = text_split(arena, keys.items[i], " ");
        if (words.count < 2 || !is_shader(words.items[0], ".vert") ||
            !is_shader(words.items[1], ".frag"))
            continue;
        const char *macros = keys.items[i] + strlen(words.items[0]) + 1 + strlen(words.items[1]);
        GLuint name = begin((ProgramSpec){words.items[0], words.items[1], macros});
        list_push(arena, &begun->compiled, (Compiled){keys.items[i], {name}});
    }
    glFlush();
    return begun;
}

/* All at once, since later each question would wait for the drawing before it. */
void programs_take_over(Programs *programs, Programs *begun) {
    for (size_t i = 0; begun && i < begun->compiled.count; i++) {
        Compiled *one = &begun->compiled.items[i];
        if (finish(programs, one->key, &one->program)) one->program.name = 0;
    }
}

bool program_use(Programs *programs, ProgramSpec spec, Program *program, Error *error) {
    SCRATCH(scratch);
    if (!spec.macros) spec.macros = "";
    const char *key = text_format(&scratch, "%s %s %s", spec.vertex, spec.fragment, spec.macros);
    *program = (Program){0};
    for (size_t i = 0; i < programs->compiled.count; i++)
        if (text_equal(programs->compiled.items[i].key, key))
            *program = programs->compiled.items[i].program;
    if (!program->name && programs->watch) programs->watch->compiled_count++;
    if (!watch_check(programs->watch, error)) return false;
    if (!program->name) {
        program->name = begin(spec);
        if (!finish(programs, key, program)) {
            explain(program->name, spec, error);
            glDeleteProgram(program->name);
            return false;
        }
    }
    glUseProgram(program->name);
    return true;
}

void program_set_int(const Program *program, const char *name, int value) {
    glUniform1i(glGetUniformLocation(program->name, name), value);
}

void program_set_float(const Program *program, const char *name, float value) {
    glUniform1f(glGetUniformLocation(program->name, name), value);
}

void program_set_vec2(const Program *program, const char *name, float x, float y) {
    glUniform2f(glGetUniformLocation(program->name, name), x, y);
}

void program_set_vec3(const Program *program, const char *name, Vec3 value) {
    glUniform3fv(glGetUniformLocation(program->name, name), 1, value.raw);
}

void program_set_vec4(const Program *program, const char *name, Vec3 xyz, float w) {
    glUniform4f(glGetUniformLocation(program->name, name), xyz.x, xyz.y, xyz.z, w);
}

void program_set_affine(const Program *program, const char *name, Affine value) {
    mat4s matrix;
    for (int i = 0; i < 16; i++) matrix.raw[i % 4][i / 4] = (float)value.m[i / 4][i % 4];
    glUniformMatrix4fv(glGetUniformLocation(program->name, name), 1, GL_FALSE, matrix.raw[0]);
}

void program_set_texture(const Program *program, const char *name, GLenum target, GLuint texture) {
    GLint location = glGetUniformLocation(program->name, name), unit = 0;
    while (unit < program->sampler_count && program->samplers[unit] != location) unit++;
    if (location < 0 || unit == program->sampler_count) return;
    glActiveTexture(GL_TEXTURE0 + (GLenum)unit);
    glBindTexture(target, texture);
    /* No sampler reads the last unit, so making a texture between two bindings disturbs neither. */
    glActiveTexture(GL_TEXTURE0 + (GLenum)gpu_limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) - 1);
}
