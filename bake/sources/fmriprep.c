#include "bake/sources/fmriprep.h"

#include <string.h>

#include "common/file.h"
#include "formats/bids.h"

/* Each list has its choices in the order of preference. */
#define T1 "_desc-preproc_T1w.nii.gz _desc-preproc_T1w.nii"
#define TEMPLATES "MNI152NLin2009cAsym MNI152NLin6Asym MNI152*"

/* From the folder that holds the subjects: since version 21, before that, and sMRIPrep's. */
#define FREESURFER_FOLDERS "sourcedata/freesurfer ../freesurfer freesurfer ../sourcedata/freesurfer"

/* The first file of the T1's own space whose name ends as one of these shell patterns. */
static const char *find(Arena *arena, const Fmriprep *subject, const char *endings) {
    SCRATCH(scratch);
    TextList patterns = text_split(&scratch, endings, " ");
    for (size_t p = 0; p < patterns.count; p++)
        for (size_t i = 0; i < subject->names.count; i++) {
            const char *name = subject->names.items[i],
                       *space = bids_entity(&scratch, name, "space");
            bool is_own = (!space || option_choice_index("T1w|fsnative", space) >= 0) &&
                          !bids_entity(&scratch, name, "den");
            if (is_own && text_matches(text_format(&scratch, "sub-*%s", patterns.items[p]), name))
                return path_join(arena, subject->anat, name);
        }
    return NULL;
}

static bool open_anatomy(Arena *arena, const char *folder, Fmriprep *subject) {
    *subject = (Fmriprep){path_join(arena, folder, "anat")};
    return folder_list(arena, subject->anat, &subject->names, &(Error){0}) &&
           find(arena, subject, T1);
}

static bool is_session(const char *folder) {
    SCRATCH(scratch);
    return text_starts_with(path_name(path_resolved(&scratch, folder)), "ses-");
}

/* With `needs_anatomy`, only those that have one. */
static TextList list_sessions(Arena *arena, const char *folder, bool needs_anatomy) {
    TextList names = {0}, sessions = {0};
    folder_list(arena, folder, &names, &(Error){0});
    texts_sort_naturally(names);
    for (size_t i = 0; i < names.count; i++) {
        const char *path = path_join(arena, folder, names.items[i]);
        if (text_starts_with(names.items[i], "ses-") && path_is_folder(path) &&
            (!needs_anatomy || open_anatomy(arena, path, &(Fmriprep){0})))
            list_push(arena, &sessions, names.items[i]);
    }
    return sessions;
}

TextList fmriprep_sessions(Arena *arena, const char *folder, bool *have_anatomies) {
    *have_anatomies = list_sessions(arena, folder, true).count > 1;
    return list_sessions(arena, folder, false);
}

/* A session without an anatomy has its subject's, or that of the only session with one. */
static bool find_anatomy(Arena *arena, const char *folder, Fmriprep *subject, TextList *choices) {
    const char *top =
        is_session(folder) ? path_folder(arena, path_resolved(arena, folder)) : folder;
    if (open_anatomy(arena, folder, subject) || open_anatomy(arena, top, subject)) return true;
    *choices = list_sessions(arena, top, true);
    return choices->count == 1 &&
           open_anatomy(arena, path_join(arena, top, choices->items[0]), subject);
}

bool fmriprep_is_subject(const char *folder) {
    SCRATCH(scratch);
    TextList choices = {0};
    return find_anatomy(&scratch, folder, &(Fmriprep){0}, &choices) || choices.count;
}

/* A session's own comes before the subject's. */
static const char *find_freesurfer(Arena *arena, const Fmriprep *subject) {
    const char *t1 = find(arena, subject, T1), *session = bids_entity(arena, t1, "ses");
    const char *label = text_format(arena, "sub-%s", bids_entity(arena, t1, "sub"));
    const char *own = path_folder(arena, subject->anat);
    const char *root = path_join(arena, own, is_session(own) ? "../.." : "..");
    const char *names[] = {session ? text_format(arena, "%s_ses-%s", label, session) : label,
                           label};
    TextList places = text_split(arena, FREESURFER_FOLDERS, " ");
    for (size_t n = 0; n < COUNT_OF(names); n++)
        for (size_t i = 0; i < places.count; i++) {
            const char *folder = text_format(arena, "%s/%s/%s", root, places.items[i], names[n]);
            if (path_is_file(path_join(arena, folder, "surf/lh.white")))
                return path_resolved(arena, folder);
        }
    return NULL;
}

static const char *find_to_mni(Arena *arena, const Fmriprep *subject) {
    TextList templates = text_split(arena, TEMPLATES, " ");
    const char *found = NULL;
    for (size_t i = 0; !found && i < templates.count; i++)
        found =
            find(arena, subject,
                 text_format(arena,
                             "_from-T1w_to-%s_mode-image_xfm.h5 _from-%s_to-T1w_mode-image_xfm.h5",
                             templates.items[i], templates.items[i]));
    return found;
}

bool fmriprep_open(Arena *arena, const char *folder, Fmriprep *subject, Error *error) {
    TextList choices = {0};
    if (!find_anatomy(arena, folder, subject, &choices))
        return fail(error,
                    "%s: has no anatomy of its own, and several sessions have; name one of %s",
                    folder, texts_join(arena, choices, ", "));
    subject->freesurfer = find_freesurfer(arena, subject);
    subject->from_freesurfer = find(arena, subject, "_from-fsnative_to-T1w_mode-image_xfm.txt");
    subject->to_mni = find_to_mni(arena, subject);
    return true;
}

void fmriprep_find_files(Arena *arena, const Fmriprep *subject, SubjectFiles *files) {
    for (Side side = 0; side < SIDE_COUNT; side++) {
        HemisphereFiles *own = &files->hemisphere[side];
        const char *hemi = side == SIDE_LEFT ? "_hemi-L" : "_hemi-R";
        if (!own->pial)
            own->pial = find(arena, subject, text_format(arena, "%s_pial.surf.gii", hemi));
        if (!own->white)
            own->white =
                find(arena, subject,
                     text_format(arena, "%s_white.surf.gii %s_smoothwm.surf.gii", hemi, hemi));
        if (!own->inflated && (own->pial || own->white))
            own->inflated = find(arena, subject, text_format(arena, "%s_inflated.surf.gii", hemi));
    }
    if (!files->anatomy) files->anatomy = find(arena, subject, T1);
    files->brain_mask = find(arena, subject, "_desc-brain_mask.nii*");
    if (!files->segmentation)
        files->segmentation =
            find(arena, subject, "_desc-aparcaseg_dseg.nii* _desc-aseg_dseg.nii*");
}
