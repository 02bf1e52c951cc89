#include "bake/sources/template.h"

#include <glob.h>
#include <stdlib.h>

#include "common/file.h"
#include "common/program.h"

#define ADD_WORDS(arena, words, ...)                                                               \
    for (const char *const *word = (const char *const[]){__VA_ARGS__, NULL}; *word; word++)        \
    list_push(arena, words, *word)

/* Colin27 (Holmes et al. 1998) with the AAL atlas (Tzourio-Mazoyer et al. 2002), as MRIcron has
 * them. */
static bool find_colin27(Arena *arena, TextList *words, Error *error) {
    const char *folder = getenv("SULCUS_TEMPLATES");
    if (!folder || !*folder) {
        folder = program_data_path(arena, "templates");
        if (!path_is_folder(folder)) folder = "/usr/share/mricron/templates";
    }
    const char *files[] = {"ch2better.nii.gz", "aal.nii.gz", "aal.nii.txt"};
    for (size_t n = 0; n < COUNT_OF(files); n++)
        if (!path_is_file(files[n] = path_join(arena, folder, files[n])))
            return fail(
                error,
                "%s: is missing, and colin27 is made from it; install Debian's mricron-data, "
                "or set SULCUS_TEMPLATES to MRIcron's templates folder",
                files[n]);
    ADD_WORDS(arena, words, "--anatomy", files[0], "--to-mni=identity", "--atlas", files[1],
              "--names", files[2], "--title=AAL");
    return true;
}

/* The last match is the newest version. */
static const char *find_installed(Arena *arena, const char *name) {
    glob_t found = {0};
    const char *folder = NULL;
    if (glob(text_format(arena, "{/opt,/usr/local}/freesurfer{,/*}/subjects/%s/surf", name),
             GLOB_BRACE, NULL, &found) == 0)
        folder = path_folder(arena, found.gl_pathv[found.gl_pathc - 1]);
    globfree(&found);
    return folder;
}

static bool find_fsaverage(Arena *arena, const char *name, TextList *words, Error *error) {
    const char *subjects = getenv("SUBJECTS_DIR"), *home = getenv("FREESURFER_HOME");
    const char *places[] = {home ? text_format(arena, "%s/subjects/%s", home, name) : NULL,
                            subjects ? path_join(arena, subjects, name) : NULL,
                            find_installed(arena, name)};
    for (size_t n = 0; n < COUNT_OF(places); n++) {
        if (!places[n] || !path_is_folder(places[n])) continue;
        ADD_WORDS(arena, words, path_resolved(arena, places[n]));
        return true;
    }
    return fail(error,
                "--template %s: it is under neither $FREESURFER_HOME nor $SUBJECTS_DIR; set one of "
                "them, or take --template colin27",
                name);
}

static bool find_words(Arena *arena, const Request *asked, const char *name, TextList *words,
                       Error *error) {
    if (text_equal(name, "colin27"))
        return asked->parcellation ? fail_usage(error, "--parcellation: colin27 has only AAL's "
                                                       "regions; add others with --atlas")
                                   : find_colin27(arena, words, error);
    if (asked->parcellation) ADD_WORDS(arena, words, "--parcellation", asked->parcellation);
    return find_fsaverage(arena, name, words, error);
}

bool template_request(Arena *arena, const Request *asked, Request *request, TextList *words,
                      Error *error) {
    static const char names[] = "colin27|fsaverage|fsaverage6|fsaverage5|fsaverage4|fsaverage3";
    int index = option_choice_index(names, asked->template);
    if (index < 0)
        return fail_usage(error, "--template: cannot be '%.200s'; it takes colin27 or fsaverage",
                          asked->template);
    if (asked->subject || request_has_loose_files(asked) || asked->to_mni || asked->keep_head)
        return fail_usage(error, "--template: stands in for a subject, with its files and its "
                                 "transform; give one or the other");
    const char *name = text_split(arena, names, "|").items[index];
    *words = (TextList){0};
    ADD_WORDS(arena, words, text_format(arena, "--ao-samples=%d", asked->ao_samples));
    if (!find_words(arena, asked, name, words, error) ||
        !request_parse(arena, *words, request, error))
        return false;
    for (size_t n = 0; n < request->inputs.count; n++)
        request->inputs.items[n].options.ignores_palette = true;
    request->template = name;
    request->is_template = true;
    request->threads = asked->threads;
    return true;
}
