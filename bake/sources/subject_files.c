#include "bake/sources/subject_files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bake/sources/feat_folder.h"
#include "bake/sources/fmriprep.h"
#include "common/cursor.h"

/* Each list has its names in the order of preference. */
#define STRIPPED_ANATOMIES "brain.mgz brainmask.mgz norm.mgz brain.finalsurfs.mgz"
#define WHOLE_HEADS "T1.mgz nu.mgz orig_nu.mgz orig.mgz"
#define BRAIN_MASKS "brainmask.mgz mask.mgz brain.mgz"
#define PARCELLATIONS "aparc aparc.DKTatlas aparc.DKTatlas40 aparc.a2009s"
#define OTHER_SEGMENTATIONS                                                                        \
    "aparc+aseg.mgz aparc.DKTatlas+aseg.mapped.mgz aparc.DKTatlas+aseg.deep.mgz aseg.mgz "         \
    "aseg.presurf.mgz aseg.auto.mgz aseg.auto_noCCseg.mgz"

/* A % stands for the parcellation's name. */
#define ANNOTS "%.annot %.mapped.annot %.label.gii"
#define PARCELLATED_SEGMENTATIONS "%+aseg.mgz %+aseg.mapped.mgz %+aseg.deep.mgz"

typedef struct {
    Arena *arena;
    const char *folder;
    Log *log; /* NULL while only looking */
} Finder;

/* A copy through Windows turns a link into a small file. A real file as small starts as a
 * surface, gzip, XML or an .annot's count does. */
static bool is_link_stub(const char *path) {
    enum { LARGEST_STUB = 4096 };
    SCRATCH(scratch);
    Cursor cursor = {.big_endian = true};
    if (!file_map(&scratch, path, &cursor.bytes, &(Error){0}) || cursor.bytes.size > LARGEST_STUB)
        return false;
    if (cursor_accept(&cursor, "\xff\xff") || cursor_accept(&cursor, "\x1f\x8b") ||
        cursor_accept(&cursor, "<"))
        return false;
    uint32_t count = cursor_u32(&cursor);
    return count == 0 || count > LARGEST_STUB;
}

static bool is_dangling_link(const char *path) {
    char first;
    return readlink(path, &first, 1) > 0 && access(path, F_OK) != 0;
}

/* The first of `names` that is a real file. Failing that a stub, for its reader to refuse. */
static const char *find_first(const Finder *finder, const char *prefix, const char *names) {
    TextList candidates = text_split(finder->arena, names, " ");
    const char *stub = NULL, *broken = NULL;
    for (size_t i = 0; i < candidates.count; i++) {
        const char *name = text_format(finder->arena, "%s%s", prefix, candidates.items[i]);
        const char *path = path_join(finder->arena, finder->folder, name);
        bool is_stub = is_link_stub(path);
        if (path_is_file(path) && !is_stub) {
            if (broken && finder->log)
                log_assumed(finder->log, "%s is a broken link, so %s was taken", path_name(broken),
                            path_name(name));
            return path;
        }
        if (!stub && is_stub) stub = path;
        if (!broken && (is_stub || is_dangling_link(path))) broken = name;
    }
    if (broken && !stub && finder->log)
        log_warning(finder->log, "%s is a link to nothing, and was left out", path_name(broken));
    return stub;
}

static const char *fill_in(Arena *arena, const char *patterns, const char *parcellation) {
    TextBuilder names = {.arena = arena};
    for (; *patterns; patterns++)
        if (*patterns == '%')
            text_append(&names, "%s", parcellation);
        else
            text_append(&names, "%c", *patterns);
    return names.text;
}

static const char *find_annot(const Finder *finder, Side side, const char *parcellation) {
    return find_first(finder, side == SIDE_LEFT ? "label/lh." : "label/rh.",
                      fill_in(finder->arena, ANNOTS, parcellation));
}

static bool has_annot(Finder finder, const char *parcellation) {
    finder.log = NULL;
    return find_annot(&finder, SIDE_LEFT, parcellation) ||
           find_annot(&finder, SIDE_RIGHT, parcellation);
}

static bool has_volume(Finder finder, const char *parcellation) {
    finder.log = NULL;
    return find_first(&finder, "mri/",
                      fill_in(finder.arena, PARCELLATED_SEGMENTATIONS, parcellation));
}

/* An .annot comes first: FastSurfer has an aparc+aseg.mgz, but it holds DKT. */
static const char *default_parcellation(const Finder *finder) {
    TextList names = text_split(finder->arena, PARCELLATIONS, " ");
    for (size_t i = 0; i < names.count; i++)
        if (has_annot(*finder, names.items[i])) return names.items[i];
    for (size_t i = 0; i < names.count; i++)
        if (has_volume(*finder, names.items[i])) return names.items[i];
    return "";
}

/* "lh.aparc.a2009s.annot" is the parcellation "aparc.a2009s". */
static const char *parcellation_of_file(Arena *arena, const char *path) {
    const char *name = path_name(path);
    if (text_starts_with(name, "lh.") || text_starts_with(name, "rh.")) name += strlen("lh.");
    return path_without_extension(arena, name, ".annot");
}

static const char *list_parcellations(const Finder *finder) {
    TextList names = {0};
    TextBuilder list = {.arena = finder->arena};
    folder_list(finder->arena, path_join(finder->arena, finder->folder, "label"), &names,
                &(Error){0});
    for (size_t i = 0; i < names.count; i++)
        if (text_starts_with(names.items[i], "lh.") && text_ends_with(names.items[i], ".annot"))
            text_append(&list, "%s%s", list.text ? ", " : "choose from ",
                        parcellation_of_file(finder->arena, names.items[i]));
    return list.text ? list.text : "leave out --parcellation, or give --lh-annot and --rh-annot";
}

static bool choose_parcellation(const Finder *finder, const char *asked, SubjectFiles *files,
                                Error *error) {
    files->parcellation =
        asked ? parcellation_of_file(finder->arena, asked) : default_parcellation(finder);
    if (!asked || has_annot(*finder, files->parcellation) ||
        has_volume(*finder, files->parcellation))
        return true;
    return fail(error, "%s: has no parcellation named %s; %s", finder->folder, asked,
                list_parcellations(finder));
}

/* Patches are named freely, so it is the largest file with "flat" among the parts of its name. */
static const char *find_flat(const Finder *finder, Side side) {
    const char *folder = path_join(finder->arena, finder->folder, "surf"), *largest = NULL;
    TextList names = {0};
    off_t most_bytes = 0;
    folder_list(finder->arena, folder, &names, &(Error){0});
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i], *path = path_join(finder->arena, folder, name);
        struct stat facts;
        if (!text_starts_with(name, side == SIDE_LEFT ? "lh." : "rh.") ||
            !(strstr(name, ".flat.") || text_ends_with(name, ".flat")) ||
            text_ends_with(name, ".asc") || text_ends_with(name, ".out") ||
            stat(path, &facts) != 0 || facts.st_size <= most_bytes)
            continue;
        largest = path;
        most_bytes = facts.st_size;
    }
    return largest;
}

static void find_hemisphere(const Finder *finder, Side side, SubjectFiles *files) {
    HemisphereFiles *found = &files->hemisphere[side];
    const char *prefix = side == SIDE_LEFT ? "surf/lh." : "surf/rh.";
    if (!found->pial)
        found->pial =
            find_first(finder, prefix, "pial pial.T2 pial.FLAIR pial.T1 pial.gii pial.surf.gii");
    if (!found->white) found->white = find_first(finder, prefix, "white white.gii white.surf.gii");
    if (!found->pial && !found->white) return;
    if (!found->inflated)
        found->inflated = find_first(finder, prefix, "inflated inflated.gii inflated.surf.gii");
    if (!found->flat) found->flat = find_flat(finder, side);
    if (!found->annot && *files->parcellation)
        found->annot = find_annot(finder, side, files->parcellation);
}

static void find_volumes(const Finder *finder, bool keep_head, SubjectFiles *files) {
    Finder quiet = {finder->arena, finder->folder};
    if (!files->anatomy) {
        const char *stripped = find_first(keep_head ? &quiet : finder, "mri/", STRIPPED_ANATOMIES);
        const char *head = find_first(&quiet, "mri/", WHOLE_HEADS);
        files->anatomy_is_stripped = stripped && !(keep_head && head);
        files->anatomy = files->anatomy_is_stripped ? stripped : head;
    }
    if (files->anatomy && !files->anatomy_is_stripped)
        files->brain_mask = find_first(finder, "mri/", BRAIN_MASKS);
    if (!files->segmentation)
        files->segmentation =
            find_first(finder, "mri/",
                       fill_in(finder->arena, PARCELLATED_SEGMENTATIONS " " OTHER_SEGMENTATIONS,
                               files->parcellation));
    files->conformed = find_first(
        &quiet, "mri/", "orig.mgz " WHOLE_HEADS " " STRIPPED_ANATOMIES " " OTHER_SEGMENTATIONS);
    files->talairach = path_join(finder->arena, finder->folder, "mri/transforms/talairach.xfm");
    if (!path_is_file(files->talairach))
        files->talairach = text_format(finder->arena, "%s.lta", files->talairach);
    if (!path_is_file(files->talairach) || files->from_folder)
        files->talairach = NULL; /* it starts in another space */
}

static bool find_folder(Arena *arena, const char *subject, const char **folder, Error *error) {
    const char *subjects = getenv("SUBJECTS_DIR");
    *folder = subject;
    if (!path_is_folder(subject) && subjects && *subjects)
        *folder = path_join(arena, subjects, subject);
    if (path_is_folder(*folder)) return true;
    if (path_is_file(subject))
        return fail(
            error,
            "%s: is a file; name a subject's folder, or give it after a flag such as --anatomy",
            subject);
    return fail(error, "%s: no such folder, here or under $SUBJECTS_DIR; check the path", subject);
}

static bool has_any(const SubjectFiles *files) {
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (files->hemisphere[side].pial || files->hemisphere[side].white) return true;
    return files->anatomy || files->segmentation;
}

/* One CIFTI file labels each hemisphere that there is. */
static void take_cifti(const char *path, SubjectFiles *files) {
    for (HemisphereFiles *own = files->hemisphere; own < files->hemisphere + SIDE_COUNT; own++)
        if (path && (own->pial || own->white)) own->annot = path;
}

static bool take_fmriprep_files(Arena *arena, const Request *request, const Fmriprep *own,
                                const char *cifti, Log *log, SubjectFiles *files, Error *error) {
    if (request->parcellation && !cifti)
        return fail(error,
                    "%s: has no FreeSurfer subject beside it, and so no parcellations; leave out "
                    "--parcellation",
                    files->folder);
    log_found(
        log,
        "no FreeSurfer subject lies beside fMRIPrep's, so its own surfaces and volumes were taken");
    files->surfaces_are_placed =
        !request->hemisphere[SIDE_LEFT].pial && !request->hemisphere[SIDE_LEFT].white &&
        !request->hemisphere[SIDE_RIGHT].pial && !request->hemisphere[SIDE_RIGHT].white;
    fmriprep_find_files(arena, own, files);
    take_cifti(cifti, files);
    return true;
}

/* With no other brain, a FEAT analysis lies on the T1 that it holds. */
static bool take_feat_anatomy(Arena *arena, const Request *request, SubjectFiles *files,
                              Error *error) {
    const Input *input = request_first_input(request, INPUT_FEAT);
    FeatFolder feat;
    if (!input) return true;
    if (!feat_folder_read(arena, input->path, &feat, error)) return false;
    files->anatomy = feat.highres;
    files->to_mni = feat.highres_to_standard;
    return true;
}

bool subject_files_find(Arena *arena, const Request *request, Log *log, SubjectFiles *files,
                        Error *error) {
    *files = (SubjectFiles){
        .anatomy = request->anatomy, .segmentation = request->segmentation, .parcellation = ""};
    memcpy(files->hemisphere, request->hemisphere, sizeof files->hemisphere);
    const char *asked = request->parcellation;
    const char *cifti = asked && path_has_extension(asked, ".nii .nii.gz") ? asked : NULL;
    take_cifti(cifti, files);
    if (!request->subject)
        return request_has_loose_files(request) || take_feat_anatomy(arena, request, files, error);
    if (!find_folder(arena, request->subject, &files->folder, error)) return false;

    if (fmriprep_is_subject(files->folder)) {
        Fmriprep own;
        if (!fmriprep_open(arena, files->folder, &own, error)) return false;
        files->to_mni = own.to_mni;
        if (!own.freesurfer)
            return take_fmriprep_files(arena, request, &own, cifti, log, files, error);
        log_found(log, "fMRIPrep's FreeSurfer subject: %s", own.freesurfer);
        if (!own.from_freesurfer)
            log_assumed(log, "there is no transform from FreeSurfer's space to the T1's, so they "
                             "were taken as one");
        files->folder = own.freesurfer;
        files->from_folder = own.from_freesurfer;
    }

    Finder finder = {arena, files->folder, log};
    if (!choose_parcellation(&finder, cifti ? NULL : asked, files, error)) return false;
    for (Side side = 0; side < SIDE_COUNT; side++) find_hemisphere(&finder, side, files);
    take_cifti(cifti, files);
    find_volumes(&finder, request->keep_head, files);
    return has_any(files) ||
           fail(error,
                "%s: has no surfaces in surf/ and no volumes in mri/; name one subject's folder",
                files->folder);
}
