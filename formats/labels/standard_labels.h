#pragma once

#include "formats/label_table.h"

/* The ids that recon-all and FastSurfer write, for a machine without FreeSurfer's own table. */
LabelTable standard_labels(Arena *arena);
