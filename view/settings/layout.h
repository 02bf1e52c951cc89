/* The types of the settings that lay out a page: panels in rows, and what a panel shows. */
#pragma once

#include "common/options.h"

#define LAYOUT_NAMES "single|surface|glass|slices|summary|own"
typedef enum {
    LAYOUT_SINGLE,
    LAYOUT_SURFACE,
    LAYOUT_GLASS,
    LAYOUT_SLICES,
    LAYOUT_SUMMARY,
    LAYOUT_OWN
} LayoutName;

#define PANEL_KIND_NAMES "scene|surface|glass|slices|table"
typedef enum { PANEL_SCENE, PANEL_SURFACE, PANEL_GLASS, PANEL_SLICES, PANEL_TABLE } PanelKindName;

typedef struct {
    const char *name, *value;
} SettingLine;

typedef struct {
    PanelKindName kind;
    bool starts_row;
    size_t bundle;           /* 0 is the one that is open, and 1 the first of the others */
    LIST(SettingLine) lines; /* what it changes of the page's settings */
} LayoutPanel;

typedef LIST(LayoutPanel) LayoutPanels;

typedef struct {
    LayoutName name;
    LayoutPanels panels; /* of LAYOUT_OWN */
    const char *unread;  /* a file that was named, from which app/ is yet to read them */
    TextList other_bundles;
} PageLayout;

/* The bits of the setting `views`. The first two are of each hemisphere alone. */
#define SURFACE_VIEW_NAMES "lateral|medial|dorsal|ventral|anterior|posterior"
enum { VIEW_LATERAL, VIEW_MEDIAL, VIEW_DORSAL, VIEW_VENTRAL, SURFACE_VIEW_COUNT = 6 };

enum { MOST_LEVELS = 48 };

typedef struct {
    float mm[MOST_LEVELS];
    int count; /* 0 for "auto" */
} SliceLevels;

typedef enum { SPACE_AUTO, SPACE_MNI, SPACE_SCANNER } SpaceChoice;
typedef enum { CONVENTION_NEUROLOGICAL, CONVENTION_RADIOLOGICAL } Convention;

extern const OptionType option_layout; /* PageLayout: a name, or a file */
extern const OptionType option_views;  /* unsigned */
extern const OptionType option_levels; /* SliceLevels */
