#include "bake/sharing.h"

#include <stdio.h>

#include "bake/destination.h"

bool sharing_may_show_face(Bundle *bundle, bool *may_show, Error *error) {
    double is_masked = 1;
    if (bundle_has(bundle, "/anatomy") &&
        !bundle_get_number(bundle, &is_masked, error, "/anatomy/is_masked"))
        return false;
    *may_show = !is_masked || bundle_has(bundle, "/labels/may_show_face") ||
                bundle_has(bundle, "/context/head");
    return true;
}

void sharing_warn_of_face(const char *output) {
    fprintf(stderr, "warning: %s may show the face; think before sending it\n", output);
}

bool sharing_check_unknown(Bundle *bundle, const char *path, const char *output, Error *error) {
    SCRATCH(scratch);
    TextList unknown = bundle_list_unknown(&scratch, bundle);
    if (!unknown.count) return true;
    const char *what = text_make_printable(
        text_format(&scratch, "%.200s%s", unknown.items[0], unknown.count > 1 ? " and more" : ""));
    if (destination_is(path, output))
        return fail(error,
                    "%s: holds %s, which Sulcus did not write and would lose; choose another "
                    "output",
                    path, what);
    fprintf(stderr, "warning: %s holds %s, which Sulcus did not write and leaves out\n", path,
            what);
    return true;
}
