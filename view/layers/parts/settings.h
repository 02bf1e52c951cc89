/* The settings of the exploded view. */
#pragma once

#include "common/options.h"
#include "common/vec3.h"

enum { MOST_SLABS = 32, AXIS_AUTO = 3 };

typedef enum { EXPLOSION_RADIAL, EXPLOSION_AXIS, EXPLOSION_FAN } ExplosionKind;
typedef enum { LEVEL_AUTO, LEVEL_HEMISPHERE, LEVEL_LOBE, LEVEL_REGION } ExplodeLevel;
typedef enum { CUT_FACES_GRAY, CUT_FACES_HEAT } CutFaces;

/* A place on a box: for each axis, -1 for its low side, 1 for its high one and 0 for its middle.
 * Two sides name an edge, and none the centre. */
typedef struct {
    bool is_auto;
    int side[3];
} Hinge;

/* The keys of --node, in settings.c, say what each field means. NaN is "auto". */
typedef struct {
    const char *name;
    float explode;
    int explosion; /* an ExplosionKind */
    int axis;
    Hinge hinge;
    int slabs;
    Vec3 normal;
    float spread, fan;
    bool ribbons;
    int pick;
} NodeLook;

typedef LIST(NodeLook) NodeLookList;

typedef struct {
    bool is_auto;
    TextList names;
} NodeNames;

typedef struct {
    int parts;
    int atlas;
    float explode;
    int explosion;
    int explode_axis;
    int explode_level;
    int slabs;
    NodeLookList node;
    NodeNames select;
    NodeNames hide;
    NodeNames isolate;
    NodeNames unexplode;
    int cut_faces;
    bool center_lines;
    float deep_opacity;
} PartsSettings;

enum { PARTS_SETTING_COUNT = 15 };
extern const Option parts_rows[PARTS_SETTING_COUNT];

/* A node's look: the default one if it has none of its own. Names match in any case. */
NodeLook node_look_get(const NodeLookList *looks, const char *name);

/* Both make a new list, so that copies of the settings keep the old one. */
void node_look_set(NodeLookList *looks, const NodeLook *look, Arena *arena);
void node_names_set(NodeNames *names, const char *name, bool is_listed, Arena *arena);

bool node_names_have(const NodeNames *names, const char *name);
