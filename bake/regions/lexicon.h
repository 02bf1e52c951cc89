/* What a region's name tells: its readable title, its side, its kind and its lobe. */
#pragma once

#include "formats/bundle/regions.h"

/* In the order that a hierarchy lists them. */
typedef enum {
    LOBE_FRONTAL,
    LOBE_PARIETAL,
    LOBE_TEMPORAL,
    LOBE_OCCIPITAL,
    LOBE_INSULA_CINGULATE,
    LOBE_CORTEX, /* parcels of a lobe that is not known */
    LOBE_CENTRAL,
    LOBE_WHITE_MATTER,
    LOBE_CALLOSUM,
    LOBE_VENTRICLES,
    LOBE_POSTERIOR_FOSSA,
    LOBE_OTHER,
    LOBE_COUNT
} Lobe;

typedef struct {
    const char *name; /* the source's, but "lh.precentral" for "ctx-lh-precentral" */
    const char *title;
    RegionKind kind;
    int side; /* a Side, or SIDE_COUNT for neither */
    Lobe lobe;
    bool is_known;       /* found in the built-in lists, not guessed */
    bool is_bare_cortex; /* cortex of no parcel: "unknown", a medial wall, a whole ribbon */
} RegionMeaning;

/* Knows Desikan-Killiany, DKT, Destrieux, FreeSurfer's deep structures and AAL. Any other name gets
 * its words as its title, and counts as cortex unless one of them says otherwise. */
RegionMeaning lexicon_look_up(Arena *arena, const char *name);

/* "frontal" and "Frontal lobe". */
const char *lobe_name(Lobe lobe);
const char *lobe_title(Lobe lobe);
